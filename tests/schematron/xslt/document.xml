<zoo xmlns:f="urn:feed">
  <pen id="p1" size="10"><animal kind="cat" kg="4.5">Tom</animal><animal kind="dog" kg="30">Rex</animal></pen>
  <pen id="p2" size="9"><!-- wet --><animal kind="cat" kg="12">ada</animal><f:meal f:at="08:30">fish <b>and</b> chips</f:meal></pen>
  <pen id="p3" size="100"/>
</zoo>
