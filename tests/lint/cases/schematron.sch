<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <ns prefix="spare" uri="urn:spare"/>
  <let name="limit" value="number(/order/@limit)"/>
  <let name="old-rate" value="2"/> <!-- ~ unused `old-rate` -->
  <let name="rates" value="'rates.xml'"/>
  <phase id="draft"><active pattern="unsigned"/></phase>
  <phase id="final"><active pattern="signed"/></phase>

  <pattern>
    <rule context="line">
      <let name="net" value="price - discount"/> <!-- ~ unused use it in a test -->
      <assert test="true()">A placeholder</assert> <!-- ~ always-holds never give a finding -->
      <report test="false()">Switched off</report> <!-- ~ always-holds -->
      <assert test="count(price) >= 0">Priced</assert> <!-- ~ always-holds -->
      <assert test="@n > 5 and @n &lt; 3">Swapped</assert> <!-- ~ never-holds `and` -->
      <assert test="@n > 5 or @n &lt;= 5">It may be absent</assert>
      <assert test="@unit = 'kg' and @unit = 'g'">One unit</assert> <!-- ~ never-holds -->
      <assert test="unit = 'kg' and unit = 'g'">Two units</assert>
      <assert test="price &lt; limit">Cheap</assert> <!-- ~ missing-dollar `$limit` for the variable -->
      <assert test="price &lt; $limit and round(price) = line">The importer's names are hidden</assert>
      <assert test="total / count > 1">Mean</assert> <!-- ~ path-division in `total / count` -->
      <assert test="total
        / count > 2">A long path</assert>
      <assert test="doc($rates)/rates">Rates</assert>
      <assert test="@code">Coded</assert>
      <report test="@code">Coded</report> <!-- ~ contradiction another always gives a finding -->
    </rule>
    <rule context="line[@n]"><assert test="@n > 0"/></rule> <!-- ~ shadowed-rule -->
    <rule context="gift"><assert test="false()">No gifts</assert></rule>
    <rule context="note"><report test="true()">A note</report></rule>
  </pattern>
  <pattern id="unsigned"><rule context="order"><report test="signature"/></rule></pattern>
  <pattern id="signed"><rule context="order"><assert test="signature"/></rule></pattern>

  <pattern>
    <!-- allow(always-holds) these are checked by hand -->
    <rule context="a">
      <assert test="true()"/>
      <assert test="."/>
    </rule>
    <rule context="b">
      <assert test="true()"/> <!-- allow(always-holds) -->
      <assert test="1 = 1"/> <!-- ~ always-holds -->
      <assert test="true()"><!-- allow(always-holds) -->Inside</assert>
      <!-- allow(unused) ~ needless-allow above the element -->
      <!-- allow(unsued) ~ unknown-allow -->
      <assert test="c"/>
    </rule>
    <rule context="b"> <!-- allow(shadowed-rule) -->
      <assert test="d"/>
    </rule>
  </pattern>
</schema>
