<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.onosproject.trill</groupId>
    <artifactId>trill-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>trill-app</artifactId>
  <packaging>bundle</packaging>
  <name>ONOS TRILL application</name>

  <dependencies>
    <dependency>
      <groupId>org.onosproject.trill</groupId>
      <artifactId>trill-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.onosproject.trill</groupId>
      <artifactId>trill-dataplane</artifactId>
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
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.cm</artifactId>
      <version>1.5.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.log</artifactId>
      <version>1.3.0</version>
      <scope>provided</scope>
    </dependency>
    <!-- The version of ONOS's own Karaf, so that the bundle's import accepts it. -->
    <dependency>
      <groupId>org.ops4j.pax.web</groupId>
      <artifactId>pax-web-spi</artifactId>
      <version>7.2.16</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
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
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java</artifactId>
      <version>3.10.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>io_grpc_grpc_protobuf_lite</artifactId>
      <version>${onos.version}</version>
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
            <!-- The core and the data plane are plain libraries, packed into this bundle. -->
            <Embed-Dependency>trill-core|trill-dataplane;scope=compile;inline=true</Embed-Dependency>
            <!-- The application also runs on an ONOS that has no P4Runtime or no OpenFlow, or gets it later. -->
            <Import-Package>!org.onosproject.p4runtime.*,!org.onosproject.grpc.*,!p4.*,!io.grpc.*,!com.google.protobuf,!com.google.rpc,!org.onosproject.openflow.*,!org.projectfloodlight.*,${bundle.imports}</Import-Package>
            <DynamicImport-Package>org.onosproject.p4runtime.*,org.onosproject.grpc.api,p4.*,io.grpc,io.grpc.*,com.google.protobuf,com.google.rpc,org.onosproject.openflow.*,org.projectfloodlight.openflow.*</DynamicImport-Package>
            <Karaf-Commands>org.onosproject.trill.app.northbound.shell</Karaf-Commands>
            <!-- The services are registered by hand, so the plug-in cannot see them. -->
            <Provide-Capability>osgi.service;objectClass:List&lt;String&gt;="org.onosproject.trill.api.TrillService,org.onosproject.trill.api.TrillAdminService",osgi.service;objectClass:List&lt;String&gt;="org.onosproject.trill.api.TenantService",osgi.service;objectClass:List&lt;String&gt;="org.onosproject.trill.api.CatalogService"</Provide-Capability>
          </instructions>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Some of ONOS's jars have a zip extra field that the JVM rejects. -->
          <argLine>-Djdk.util.zip.disableZip64ExtraFieldValidation=true</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
