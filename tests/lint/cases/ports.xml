<ports>
  <port code="BGO" country="NO"><name>Bergen</name></port>
  <port code="REY" country="IS"><name>Reykjavik</name><depth>9</depth></port>
</ports>
