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

  <artifactId>trill-dataplane</artifactId>
  <name>ONOS TRILL data plane</name>

  <dependencies>
    <dependency>
      <groupId>org.onosproject.trill</groupId>
      <artifactId>trill-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.onosproject.trill</groupId>
      <artifactId>trill-core</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <!-- These are published without a POM, of which Maven warns. -->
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
    <!-- With these a test drives BMv2. ONOS's own jars have the rest of gRPC. -->
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-netty</artifactId>
      <version>1.22.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-protobuf-lite</artifactId>
      <version>1.22.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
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
