<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.onosproject.trill</groupId>
    <artifactId>trill-parent</artifactId>
    <version>1.0.0-SNAPSHOT</version>
  </parent>

  <artifactId>trill-app</artifactId>
  <packaging>bundle</packaging>
  <name>ONOS TRILL application</name>

  <dependencies>
    <dependency>
      <groupId>org.onosproject.trill</groupId>
      <artifactId>trill-api</artifactId>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.4.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.karaf.shell</groupId>
      <artifactId>org.apache.karaf.shell.core</artifactId>
      <version>4.2.9</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>onos-protocols-openflow-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>openflowj</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-buffer</artifactId>
      <version>4.1.35.Final</version>
      <scope>provided</scope>
    </dependency>
    <!-- These are published without a POM, of which Maven warns. -->
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>onos-protocols-grpc-api</artifactId>
      <version>${onos.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>onos-protocols-p4runtime-api</artifactId>
      <version>${onos.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>onos-protocols-p4runtime-model</artifactId>
      <version>${onos.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>onos-protocols-p4runtime-proto</artifactId>
      <version>${onos.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java</artifactId>
      <version>3.10.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.apache.felix</groupId>
        <artifactId>maven-bundle-plugin</artifactId>
        <configuration>
          <instructions>
            <Export-Package/>
            <!-- The application also runs on an ONOS that has no P4Runtime or no OpenFlow, or gets it later. -->
            <Import-Package>!org.onosproject.p4runtime.*,!org.onosproject.grpc.*,!org.onosproject.openflow.*,!org.projectfloodlight.*,${bundle.imports}</Import-Package>
            <DynamicImport-Package>org.onosproject.p4runtime.*,org.onosproject.grpc.api,org.onosproject.openflow.*,org.projectfloodlight.openflow.*</DynamicImport-Package>
            <Karaf-Commands>org.onosproject.trill.onos.cli</Karaf-Commands>
            <!-- The services are proxies, registered by hand, so the plug-in cannot see them. -->
            <Provide-Capability>osgi.service;objectClass:List&lt;String&gt;="org.onosproject.trill.api.TrillService,org.onosproject.trill.api.TrillAdminService"</Provide-Capability>
          </instructions>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- ONOS's P4 translators, in a jar whose zip extra field javac and the JVM both reject. -->
          <argLine>-Djdk.util.zip.disableZip64ExtraFieldValidation=true</argLine>
          <additionalClasspathDependencies>
            <additionalClasspathDependency>
              <groupId>org.onosproject</groupId>
              <artifactId>onos-core-net</artifactId>
              <version>${onos.version}</version>
              <exclusions>
                <exclusion>
                  <groupId>*</groupId>
                  <artifactId>*</artifactId>
                </exclusion>
              </exclusions>
            </additionalClasspathDependency>
          </additionalClasspathDependencies>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
