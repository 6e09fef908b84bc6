<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-batchwright">
    <comment>Batchwright project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="batchwright"/>
    <glob pattern="*.batchwright"/>
  </mime-type>
</mime-info>
