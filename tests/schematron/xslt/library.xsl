<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:my="urn:my" xmlns:base="urn:base" xmlns:f="urn:other" xmlns:food="urn:feed">
  <xsl:import href="base.xsl"/>
  <xsl:mode name="same" on-no-match="shallow-copy"/>
  <xsl:function name="base:who"><xsl:sequence select="'library'"/></xsl:function>
  <xsl:function name="my:who"><xsl:sequence select="base:who()"/></xsl:function>

  <xsl:template name="repeat" as="xs:string">
    <xsl:param name="text" required="yes"/>
    <xsl:param name="times" as="xs:integer" select="string-length($text)"/>
    <xsl:value-of>
      <xsl:if test="$times > 0">
        <xsl:value-of select="$text"/>
        <xsl:call-template name="repeat">
          <xsl:with-param name="text" select="$text"/>
          <xsl:with-param name="times" select="$times - 1"/>
        </xsl:call-template>
      </xsl:if>
    </xsl:value-of>
  </xsl:template>
  <xsl:template name="here"><xsl:value-of select="name(), position(), last()" separator="/"/></xsl:template>

  <xsl:template match="pen" mode="label">
    <xsl:text>[</xsl:text><xsl:value-of select="position()"/>
    <xsl:apply-templates select="@id, *" mode="#current"/><xsl:text>]</xsl:text>
  </xsl:template>
  <xsl:template match="animal" mode="label">
    <xsl:param name="sign" tunnel="yes" select="'?'"/>
    <xsl:value-of select="$sign, ." separator=""/>
  </xsl:template>
  <xsl:template match="pen/animal[@kind = 'dog']" mode="label"> woof</xsl:template>
  <xsl:template match="/zoo//food:*" mode="label">(<xsl:apply-templates mode="label"/>)</xsl:template>
  <xsl:template match="pen[3]/@id" mode="label"> last</xsl:template>
  <xsl:template match="@kg | comment()" mode="same"/>
  <xsl:template match="text()" mode="same"><xsl:value-of select="upper-case(.)"/></xsl:template>

  <xsl:function name="my:meals" xpath-default-namespace="urn:feed">
    <xsl:param name="of"/>
    <xsl:sequence select="count($of//meal) + count($of//f:meal)"/>
  </xsl:function>
  <xsl:function name="my:greeting" expand-text="yes">
    <xsl:param name="name"/>
    <xsl:value-of use-when="function-available('f:nowhere')" select="f:nowhere()"/>
    <xsl:text>Hello {$name} {{1}}</xsl:text>
  </xsl:function>
  <xsl:function name="my:tree">
    <xsl:param name="pen" as="element()"/>
    <my:pen name="{$pen/@id}-{count($pen/*)}" xmlns="urn:default">
      <xsl:attribute name="food:kinds" select="$pen/*/@kind" separator="+"/>
      <xsl:attribute name="name">again</xsl:attribute>
      <inner><xsl:sequence select="1, 2"/><xsl:value-of select="3"/><xsl:text>4</xsl:text></inner>
      <xsl:element name="{concat('food:', $pen/@id)}"/>
      <xsl:element name="plain" namespace=""><xsl:copy-of select="$pen/animal[1]"/></xsl:element>
      <xsl:comment>a--b</xsl:comment>
      <xsl:processing-instruction name="note" select="'&lt;x'"/>
    </my:pen>
  </xsl:function>
  <xsl:function name="my:fresh" as="element()"><xsl:param name="e"/><box n="{count($e//*)}"/></xsl:function>
  <xsl:function name="my:text" as="text()"><xsl:param name="e"/><xsl:value-of select="$e/@missing"/></xsl:function>
  <xsl:function name="my:plain"><xsl:param name="e"/><xsl:value-of select="$e/@missing"/></xsl:function>
  <xsl:function name="my:nodes"><xsl:param name="all" as="node()*"/><xsl:sequence select="count($all)"/></xsl:function>
  <xsl:function name="my:words">
    <xsl:param name="text"/>
    <xsl:analyze-string select="$text" regex="(\d{{2}}):(\d+)|([a-z]+)" flags="i">
      <xsl:matching-substring>
        <hit at="{position()}" all="{regex-group(0)}"><xsl:value-of select="regex-group(2)"/></hit>
      </xsl:matching-substring>
      <xsl:non-matching-substring><xsl:value-of select="string-length(.)"/></xsl:non-matching-substring>
    </xsl:analyze-string>
  </xsl:function>
</xsl:stylesheet>
