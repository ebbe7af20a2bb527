<?xml version="1.0" encoding="UTF-8"?>
<app name="org.onosproject.trill" origin="ONOS TRILL" version="${project.version}"
     title="TRILL" category="Traffic Engineering"
     featuresRepo="mvn:${project.groupId}/trill-features/${project.version}/xml/features"
     features="onos-trill">
  <description>Turns OpenFlow and P4 switches into one loop-free, multipath Ethernet campus.</description>
  <artifact>mvn:${project.groupId}/trill-api/${project.version}</artifact>
  <artifact>mvn:${project.groupId}/trill-app/${project.version}</artifact>
  <artifact>mvn:${project.groupId}/trill-web/${project.version}</artifact>
</app>
