<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.onosproject.trill</groupId>
    <artifactId>trill-parent</artifactId>
    <version>1.1.0</version>
    <relativePath>../../../pom.xml</relativePath>
  </parent>

  <artifactId>trill-linkage</artifactId>
  <packaging>pom</packaging>
  <name>ONOS TRILL: linkage with the newest ONOS</name>
  <description>
    The bundles are compiled against the oldest supported ONOS. This checks that they also link against
    the newest, and against the versions of the libraries that it ships.
  </description>

  <properties>
    <newest-onos.version>2.7.0</newest-onos.version>
  </properties>

  <dependencies>
    <!-- It has Maven package the bundles first, and gives the tests the oldest ONOS to compile against. -->
    <dependency>
      <groupId>org.onosproject.trill</groupId>
      <artifactId>trill-web</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>biz.aQute.bnd</groupId>
      <artifactId>biz.aQute.bndlib</artifactId>
      <version>6.3.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm-tree</artifactId>
      <version>9.9.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <silent>true</silent>
          <stripVersion>true</stripVersion>
          <overWriteReleases>true</overWriteReleases>
          <overWriteSnapshots>true</overWriteSnapshots>
        </configuration>
        <executions>
          <execution>
            <id>bundles</id>
            <phase>package</phase>
            <goals><goal>copy</goal></goals>
            <configuration>
              <outputDirectory>${project.build.directory}/bundles</outputDirectory>
              <artifactItems>
                <item><groupId>org.onosproject.trill</groupId><artifactId>trill-api</artifactId><version>${project.version}</version></item>
                <item><groupId>org.onosproject.trill</groupId><artifactId>trill-app</artifactId><version>${project.version}</version></item>
                <item><groupId>org.onosproject.trill</groupId><artifactId>trill-web</artifactId><version>${project.version}</version></item>
              </artifactItems>
            </configuration>
          </execution>
          <execution>
            <id>onos</id>
            <phase>package</phase>
            <goals><goal>copy</goal></goals>
            <configuration>
              <outputDirectory>${project.build.directory}/onos</outputDirectory>
              <artifactItems>
                <item><groupId>org.onosproject</groupId><artifactId>onos-api</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>onlab-misc</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>onlab-osgi</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>onlab-rest</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>onos-protocols-grpc-api</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>onos-protocols-p4runtime-api</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>onos-protocols-p4runtime-model</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>onos-protocols-p4runtime-proto</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>io_grpc_grpc_api_context</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>io_grpc_grpc_protobuf</artifactId><version>${newest-onos.version}</version></item>
                <item><groupId>org.onosproject</groupId><artifactId>io_grpc_grpc_stub</artifactId><version>${newest-onos.version}</version></item>
                <!-- Maven Central lacks it for 2.7.0, whose source is the same. -->
                <item><groupId>org.onosproject</groupId><artifactId>onos-protocols-openflow-api</artifactId><version>${onos.version}</version></item>
                <!-- The libraries that the bundles use, in the versions of ONOS 2.7.0 and its Karaf 4.2.9. -->
                <item><groupId>org.onosproject</groupId><artifactId>openflowj</artifactId><version>3.2.1.onos</version></item>
                <item><groupId>com.fasterxml.jackson.core</groupId><artifactId>jackson-annotations</artifactId><version>2.11.0</version></item>
                <item><groupId>com.fasterxml.jackson.core</groupId><artifactId>jackson-core</artifactId><version>2.11.0</version></item>
                <item><groupId>com.fasterxml.jackson.core</groupId><artifactId>jackson-databind</artifactId><version>2.11.0</version></item>
                <item><groupId>com.esotericsoftware</groupId><artifactId>kryo</artifactId><version>4.0.1</version></item>
                <item><groupId>com.google.api.grpc</groupId><artifactId>proto-google-common-protos</artifactId><version>1.12.0</version></item>
                <item><groupId>com.google.guava</groupId><artifactId>guava</artifactId><version>22.0</version></item>
                <item><groupId>com.google.protobuf</groupId><artifactId>protobuf-java</artifactId><version>3.10.0</version></item>
                <item><groupId>io.netty</groupId><artifactId>netty-buffer</artifactId><version>4.1.35.Final</version></item>
                <item><groupId>io.netty</groupId><artifactId>netty-common</artifactId><version>4.1.35.Final</version></item>
                <item><groupId>javax.servlet</groupId><artifactId>javax.servlet-api</artifactId><version>3.1.0</version></item>
                <item><groupId>javax.ws.rs</groupId><artifactId>javax.ws.rs-api</artifactId><version>2.1</version></item>
                <item><groupId>org.apache.commons</groupId><artifactId>commons-lang3</artifactId><version>3.7</version></item>
                <item><groupId>org.apache.felix</groupId><artifactId>org.apache.felix.configadmin</artifactId><version>1.9.16</version></item>
                <item><groupId>org.apache.felix</groupId><artifactId>org.apache.felix.framework</artifactId><version>5.6.12</version></item>
                <item><groupId>org.apache.karaf.jaas</groupId><artifactId>org.apache.karaf.jaas.boot</artifactId><version>4.2.9</version></item>
                <item><groupId>org.apache.karaf.shell</groupId><artifactId>org.apache.karaf.shell.core</artifactId><version>4.2.9</version></item>
                <item><groupId>org.eclipse.jetty</groupId><artifactId>jetty-http</artifactId><version>9.4.28.v20200408</version></item>
                <item><groupId>org.eclipse.jetty</groupId><artifactId>jetty-io</artifactId><version>9.4.28.v20200408</version></item>
                <item><groupId>org.eclipse.jetty</groupId><artifactId>jetty-security</artifactId><version>9.4.28.v20200408</version></item>
                <item><groupId>org.eclipse.jetty</groupId><artifactId>jetty-server</artifactId><version>9.4.28.v20200408</version></item>
                <item><groupId>org.eclipse.jetty</groupId><artifactId>jetty-servlet</artifactId><version>9.4.28.v20200408</version></item>
                <item><groupId>org.eclipse.jetty</groupId><artifactId>jetty-util</artifactId><version>9.4.28.v20200408</version></item>
                <item><groupId>org.glassfish.hk2.external</groupId><artifactId>javax.inject</artifactId><version>2.5.0-b42</version></item>
                <item><groupId>org.glassfish.jersey.containers</groupId><artifactId>jersey-container-servlet-core</artifactId><version>2.27</version></item>
                <item><groupId>org.glassfish.jersey.core</groupId><artifactId>jersey-common</artifactId><version>2.27</version></item>
                <item><groupId>org.glassfish.jersey.core</groupId><artifactId>jersey-server</artifactId><version>2.27</version></item>
                <item><groupId>org.objenesis</groupId><artifactId>objenesis</artifactId><version>2.6</version></item>
                <item><groupId>org.ops4j.pax.logging</groupId><artifactId>pax-logging-api</artifactId><version>1.11.6</version></item>
                <item><groupId>org.ops4j.pax.web</groupId><artifactId>pax-web-spi</artifactId><version>7.2.16</version></item>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <phase>package</phase>
            <goals><goal>testCompile</goal></goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <!-- It runs with the linters, which skip all other tests. -->
          <execution>
            <phase>verify</phase>
            <goals><goal>test</goal></goals>
            <configuration>
              <skipTests>false</skipTests>
              <failIfNoTests>true</failIfNoTests>
              <argLine>-XX:TieredStopAtLevel=1</argLine>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
