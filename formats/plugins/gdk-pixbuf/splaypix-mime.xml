<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <!-- There is no glob on purpose: Gaussian splats use the extension .spz too. -->
  <mime-type type="image/x-splaypix">
    <comment>Splaypix image</comment>
    <magic priority="50">
      <match type="string" offset="0" value="\x89SPZ\r\n\x1a\n"/>
    </magic>
  </mime-type>
</mime-info>
