<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <pattern>
    <rule abstract="true" id="named"><assert test="@name">It has a name</assert></rule>
    <rule context="item"><assert test="stock">There is stock</assert></rule>
    <rule context="item[@gift]"><assert test="card">A gift has a card</assert></rule>
  </pattern>
  <pattern>
    <rule context="shop">
      <extends rule="named"/>
      <assert id="OPEN" test="true()">The shop is open</assert>
    </rule>
  </pattern>
</schema>
