<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2" defaultPhase="all">
  <ns prefix="t" uri="urn:trips"/>
  <phase id="all"><active pattern="legs"/></phase>
  <pattern id="legs">
    <rule context="t:leg">
      <assert test="name(..) = 't:trip'"/> <!-- ~ prefix-dependent -->
      <assert test="not(*[name() = 'stop'])"/> <!-- ~ prefix-dependent local-name() -->
      <assert test="not(@*[name() = 'mode']) or name(.) = name(..)"/>
      <assert test="/t:trip/t:leg/t:km > 0"/> <!-- ~ ignored-item any one `leg` -->
      <assert test="/t:trip/@id and count(/t:trip/t:leg/t:km) &lt; 9"/>
      <assert test="every $s in t:stop satisfies @zone > 0"/> <!-- ~ ignored-item `$s` -->
      <assert test="exists(t:km > 0)"/> <!-- ~ counted-condition -->
      <assert test="@paid = false()"/>
      <report test="@currency = ('NOK, ISK')"/> <!-- ~ joined-list -->
      <report test="contains(t:name, '\d+')"/> <!-- ~ pattern-as-text `matches` -->
      <report test="matches(t:name, '%test%')"/> <!-- ~ foreign-pattern -->
      <report test="lower-case(@mode) = 'Air'"/> <!-- ~ impossible-value -->
      <report test="@from = '@mode'"/> <!-- ~ quoted-path -->
      <report test="@to = doc('ports.xml')/*/*/@cod"/> <!-- ~ finds-nothing `@code` -->
    </rule>
    <rule context="t:stop"/>
  </pattern>
  <pattern>
    <rule context="t:trip">
      <assert test="@id"/> <!-- ~ no-phase '#ALL' -->
    </rule>
  </pattern>
</schema>
