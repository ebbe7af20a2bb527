<?xml version="1.0" encoding="UTF-8"?>
<features xmlns="http://karaf.apache.org/xmlns/features/v1.2.0" name="trill-${project.version}">
  <feature name="onos-trill" version="${project.version}" description="ONOS TRILL">
    <bundle>mvn:${project.groupId}/trill-api/${project.version}</bundle>
    <bundle>mvn:${project.groupId}/trill-app/${project.version}</bundle>
    <bundle>mvn:${project.groupId}/trill-web/${project.version}</bundle>
  </feature>
</features>
