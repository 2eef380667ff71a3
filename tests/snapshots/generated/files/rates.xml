<rates EUR="11.2"/>
