<stylesheet version="3.0" xmlns="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:base">
  <function name="my:who"><sequence select="'base'"/></function>
  <template match="animal" mode="label" priority="9">imported</template>
  <template match="b" mode="label">imported b</template>
</stylesheet>
