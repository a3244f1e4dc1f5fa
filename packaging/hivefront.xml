<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-hivefront-workspace">
    <comment>Hivefront workspace</comment>
    <sub-class-of type="application/zip"/>
    <icon name="hivefront"/>
    <glob pattern="*.hive"/>
  </mime-type>
</mime-info>
