<sch:schema xmlns:sch="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" queryBinding="xslt3">
  <sch:ns prefix="my" uri="urn:my"/>
  <sch:ns prefix="f" uri="urn:feed"/>
  <xsl:include href="library.xsl"/>
  <xsl:key name="kind" match="animal" use="@kind"/>
  <sch:let name="fixed" as="element()*"><size name="small" most="10"/><size name="large" most="100"/></sch:let>
  <sch:pattern>
    <sch:rule context="zoo">
      <sch:let name="loop"><xsl:for-each select="pen"><xsl:value-of select="concat(@id, '=', position(), '/', last(), ' ')"/></xsl:for-each></sch:let>
      <sch:report id="for-each" test="true()"><sch:value-of select="$loop"/></sch:report>
      <sch:let name="current"><xsl:for-each select="//animal"><xsl:value-of select="count(//animal[@kind = current()/@kind]), count(key('kind', @kind)), ''"/></xsl:for-each></sch:let>
      <sch:report id="current" test="true()"><sch:value-of select="$current"/></sch:report>
      <sch:let name="sorted" as="xs:string*">
        <xsl:for-each select="pen"><xsl:sort select="@size"/><xsl:value-of select="@id"/></xsl:for-each>
        <xsl:for-each select="pen"><xsl:sort select="@size" data-type="number" order="descending"/><xsl:value-of select="@id"/></xsl:for-each>
        <xsl:for-each select="//animal"><xsl:sort select="@kind" order="descending"/><xsl:sort select="number(@kg)"/><xsl:value-of select="."/></xsl:for-each>
        <xsl:perform-sort select="//animal/string()"><xsl:sort lang="en"/></xsl:perform-sort>
        <xsl:for-each select="1 to 3"><xsl:sort select="position()" order="descending"/><xsl:value-of select=". * position()"/></xsl:for-each>
      </sch:let>
      <sch:report id="sort" test="true()"><sch:value-of select="$sorted"/></sch:report>
      <sch:let name="groups" as="xs:string*">
        <xsl:for-each-group select="//animal" group-by="@kind">
          <xsl:sort select="count(current-group())"/>
          <xsl:value-of select="position(), current-grouping-key(), ., sum(current-group()/@kg)" separator=":"/>
        </xsl:for-each-group>
        <xsl:for-each-group select="1, 3, 2, 4, 5" group-adjacent=". mod 2"><xsl:value-of select="current-grouping-key(), current-group()" separator="-"/></xsl:for-each-group>
        <xsl:for-each-group select="//*" group-starting-with="pen"><xsl:value-of select="count(current-group())"/></xsl:for-each-group>
        <xsl:for-each-group select="//*" group-ending-with="animal[@kind = 'cat']"><xsl:value-of select="name()"/></xsl:for-each-group>
      </sch:let>
      <sch:report id="groups" test="true()"><sch:value-of select="$groups"/></sch:report>
      <sch:let name="named" as="xs:string*">
        <xsl:call-template name="repeat"><xsl:with-param name="text" select="pen[1]/@id"/></xsl:call-template>
        <xsl:for-each select="pen[2]/*"><xsl:call-template name="here"/></xsl:for-each>
      </sch:let>
      <sch:report id="call-template" test="true()"><sch:value-of select="$named"/></sch:report>
      <sch:let name="labels">
        <xsl:apply-templates select="pen" mode="label"><xsl:with-param name="sign" tunnel="yes" select="substring(name(), 1, 1)"/></xsl:apply-templates>
        <xsl:apply-templates select="//animal" mode="label"><xsl:sort select="." order="descending"/></xsl:apply-templates>
      </sch:let>
      <sch:report id="apply-templates" test="true()"><sch:value-of select="$labels"/></sch:report>
      <sch:let name="copy"><xsl:apply-templates select="pen[2]" mode="same"/></sch:let>
      <sch:report id="copy" test="true()"><sch:value-of select="$copy//(* | @* | comment())/name(), $copy, $copy/pen/.. is $copy"/></sch:report>
      <sch:let name="tree" value="my:tree(pen[1])"/>
      <sch:report id="element" test="true()"><sch:value-of select="$tree/descendant-or-self::*/concat(name(), '@', namespace-uri())"/></sch:report>
      <sch:report id="attribute" test="true()"><sch:value-of select="$tree/@name, $tree/@f:kinds, count($tree/@*)"/></sch:report>
      <sch:report id="content" test="true()"><sch:value-of select="$tree/*[1], $tree/comment(), $tree/processing-instruction('note'), $tree/plain/animal/@kg"/></sch:report>
      <sch:report id="parent" test="true()"><sch:value-of select="count($tree/..), name(root($tree/plain)), $tree/plain/animal is pen[1]/animal[1]"/></sch:report>
      <sch:report id="identity" test="true()"><sch:value-of select="count((for $i in 1 to 3 return my:fresh(/))/self::*)"/></sch:report>
      <sch:report id="text-node" test="my:text(.)"><sch:value-of select="my:text(.) instance of text()"/></sch:report>
      <sch:report id="plain-text" test="my:plain(.)"><sch:value-of select="not(my:plain(.)), count(pen[my:plain(.)]), my:plain(.)/string-length(), my:nodes(my:plain(.))"/></sch:report>
      <sch:report id="analyze-string" test="true()"><sch:value-of select="my:words('08:30 - Fish!')/concat(@at, '|', @all, '|', .)"/></sch:report>
      <sch:report id="fixed" test="true()"><sch:value-of select="$fixed[@most > 50]/@name, count($fixed/..)"/></sch:report>
      <sch:report id="settings" test="true()"><sch:value-of select="my:who(), my:meals(.), my:greeting(name())"/></sch:report>
      <sch:let name="numbers"><xsl:for-each select="//animal"><xsl:number format="(a)"/><xsl:number level="any" count="animal | pen" format="I "/></xsl:for-each></sch:let>
      <sch:report id="number" test="true()"><sch:value-of select="$numbers"/></sch:report>
      <sch:let name="table" as="map(*)"><xsl:map><xsl:for-each select="pen"><xsl:map-entry key="string(@id)" select="count(*)"/></xsl:for-each></xsl:map></sch:let>
      <sch:report id="map" test="true()"><sch:value-of select="$table?p1, $table?p3"/></sch:report>
      <sch:report id="message" test="true()">Pens: <xsl:for-each select="pen"><xsl:if test="*"><b><xsl:value-of select="@id"/>;</b></xsl:if></xsl:for-each><xsl:variable name="n" select="count(pen)"/> of <xsl:value-of select="$n"/></sch:report>
    </sch:rule>
  </sch:pattern>
</sch:schema>
