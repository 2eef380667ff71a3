<ports xmlns="urn:ports"><port code="BGO"/></ports>
