<!-- XPath 1.0, with phases, variables, a key, and contexts that overlap. -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <ns prefix="s" uri="urn:example:stock"/>
  <xsl:key name="shelf" match="s:shelf" use="@id"/>
  <let name="most" value="20"/>
  <phase id="quick"><active pattern="items"/></phase>
  <pattern id="items">
    <rule context="s:item[@gift]">
      <report test="s:price" role="warning">A gift has no price</report>
    </rule>
    <rule context="s:item">
      <let name="kg" value="sum(s:part/@kg)"/>
      <assert id="KG" test="$kg &lt;= $most" diagnostics="split"><name/> weighs <value-of select="$kg"/></assert>
      <assert id="SHELF" test="key('shelf', current()/@shelf)">The shelf exists</assert>
    </rule>
  </pattern>
  <diagnostics><diagnostic id="split">Split it.</diagnostic></diagnostics>
</schema>
