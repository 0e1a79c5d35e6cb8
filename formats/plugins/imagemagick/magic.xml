<?xml version="1.0" encoding="UTF-8"?>
<magicmap>
  <magic name="SPZ" offset="0" target="\211SPZ\r\n\032\n"/>
</magicmap>
