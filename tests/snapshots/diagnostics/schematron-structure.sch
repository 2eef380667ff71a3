<schema xmlns="http://purl.oclc.org/dsdl/schematron">
  <phase id="quick"><active pattern="absent"/></phase>
  <pattern>
    <rule context="item">
      <extends rule="stocked"/>
      <assert>There is no test</assert>
    </rule>
  </pattern>
</schema>
