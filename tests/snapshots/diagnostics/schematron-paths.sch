<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <pattern>
    <rule context="item">
      <assert test="stock &gt; $least">There is stock</assert>
      <assert test="x:weight">There is a weight</assert>
      <assert test="strng-length(@id) = 4">The id has four letters</assert>
    </rule>
  </pattern>
</schema>
