<?xml version="1.0" encoding="UTF-8"?>
<!-- An .oar is a zip of app.xml and a Maven repository, which ONOS copies into Karaf's. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>oar</id>
  <formats>
    <format>zip</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <files>
    <file>
      <source>src/oar/app.xml</source>
      <filtered>true</filtered>
    </file>
    <file>
      <source>src/oar/features.xml</source>
      <outputDirectory>m2/org/onosproject/trill/trill-features/${project.version}</outputDirectory>
      <destName>trill-features-${project.version}-features.xml</destName>
      <filtered>true</filtered>
    </file>
  </files>
  <dependencySets>
    <dependencySet>
      <includes>
        <include>org.onosproject.trill:*</include>
      </includes>
      <useTransitiveDependencies>false</useTransitiveDependencies>
      <outputDirectory>m2/org/onosproject/trill</outputDirectory>
      <outputFileNameMapping>${artifact.artifactId}/${project.version}/${artifact.artifactId}-${project.version}.jar</outputFileNameMapping>
    </dependencySet>
  </dependencySets>
</assembly>
