<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-greenlogistics-project">
    <comment>GreenLogistics project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="greenlogistics"/>
    <glob pattern="*.glproj"/>
  </mime-type>
</mime-info>
