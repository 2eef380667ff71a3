<!-- XPath 2.0, with a function, an abstract pattern and an abstract rule. -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" queryBinding="xslt2">
  <ns prefix="my" uri="urn:example:functions"/>
  <xsl:function name="my:cents" as="xs:decimal">
    <xsl:param name="amount"/>
    <xsl:choose>
      <xsl:when test="$amount"><xsl:sequence select="round(xs:decimal($amount) * 100)"/></xsl:when>
      <xsl:otherwise><xsl:sequence select="0"/></xsl:otherwise>
    </xsl:choose>
  </xsl:function>
  <pattern id="sum" abstract="true">
    <rule abstract="true" id="coded">
      <assert id="CODE" flag="fatal" test="@currency = ('EUR', 'SEK')">The currency is known</assert>
    </rule>
    <rule context="$whole">
      <extends rule="coded"/>
      <assert id="SUM" test="my:cents(@total) eq sum($part/my:cents(@amount))">The parts add up</assert>
    </rule>
  </pattern>
  <pattern id="bill" is-a="sum">
    <param name="whole" value="/bill | credit"/>
    <param name="part" value="line"/>
  </pattern>
</schema>
