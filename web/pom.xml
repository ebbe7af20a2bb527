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

  <artifactId>trill-web</artifactId>
  <packaging>bundle</packaging>
  <name>ONOS TRILL REST API and operator view</name>

  <properties>
    <!-- That of ONOS 2.7.0. -->
    <jetty.version>9.4.28.v20200408</jetty.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.onosproject.trill</groupId>
      <artifactId>trill-api</artifactId>
    </dependency>
    <!-- For the .oar alone: in this scope the compiler does not see it. -->
    <dependency>
      <groupId>org.onosproject.trill</groupId>
      <artifactId>trill-app</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>onlab-osgi</artifactId>
      <version>${onos.version}</version>
    </dependency>
    <dependency>
      <groupId>javax.ws.rs</groupId>
      <artifactId>javax.ws.rs-api</artifactId>
      <version>2.1</version>
    </dependency>
    <dependency>
      <groupId>javax.servlet</groupId>
      <artifactId>javax.servlet-api</artifactId>
      <version>3.1.0</version>
    </dependency>
    <dependency>
      <groupId>org.glassfish.jersey.core</groupId>
      <artifactId>jersey-server</artifactId>
      <version>${jersey.version}</version>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty</groupId>
      <artifactId>jetty-servlet</artifactId>
      <version>${jetty.version}</version>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty</groupId>
      <artifactId>jetty-webapp</artifactId>
      <version>${jetty.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.glassfish.jersey.containers</groupId>
      <artifactId>jersey-container-servlet</artifactId>
      <version>${jersey.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.glassfish.jersey.inject</groupId>
      <artifactId>jersey-hk2</artifactId>
      <version>${jersey.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <!-- The view loads nothing from elsewhere, so the bundle carries its graph library. -->
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.6.1</version>
        <executions>
          <execution>
            <id>d3</id>
            <phase>generate-resources</phase>
            <goals>
              <goal>unpack</goal>
            </goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>org.webjars.npm</groupId>
                  <artifactId>d3</artifactId>
                  <version>7.9.0</version>
                  <overWrite>true</overWrite>
                  <includes>**/d3.min.js,**/LICENSE</includes>
                  <outputDirectory>${project.build.outputDirectory}/ui</outputDirectory>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.FlattenFileMapper"/>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.RegExpFileMapper">
                      <pattern>LICENSE</pattern>
                      <replacement>d3.LICENSE</replacement>
                    </fileMapper>
                  </fileMappers>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.apache.felix</groupId>
        <artifactId>maven-bundle-plugin</artifactId>
        <configuration>
          <instructions>
            <Export-Package/>
            <Include-Resource>{maven-resources},ui=${project.build.outputDirectory}/ui</Include-Resource>
            <_wab>src/main/webapp/</_wab>
            <Web-ContextPath>/onos/trill</Web-ContextPath>
            <!-- Only web.xml names the servlet. -->
            <Import-Package>!org.jspecify.*,!org.immutables.*,!javax.annotation.*,!com.google.errorprone.*,org.glassfish.jersey.servlet,*</Import-Package>
          </instructions>
        </configuration>
      </plugin>
      <!-- An .oar is a zip of app.xml and a Maven repository, which ONOS copies into Karaf's. -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="stage" value="${project.build.directory}/oar"/>
                <property name="m2" value="m2/org/onosproject/trill"/>
                <property name="v" value="${project.version}"/>
                <copy todir="${stage}" overwrite="true">
                  <fileset dir="src/oar"/>
                  <filterchain>
                    <expandproperties/>
                  </filterchain>
                </copy>
                <delete file="${project.build.directory}/onos-trill.oar"/>
                <zip destfile="${project.build.directory}/onos-trill.oar">
                  <zipfileset file="${stage}/app.xml"/>
                  <zipfileset file="${stage}/features.xml"
                              fullpath="${m2}/trill-features/${v}/trill-features-${v}-features.xml"/>
                  <zipfileset file="${org.onosproject.trill:trill-api:jar}"
                              fullpath="${m2}/trill-api/${v}/trill-api-${v}.jar"/>
                  <zipfileset file="${org.onosproject.trill:trill-app:jar}"
                              fullpath="${m2}/trill-app/${v}/trill-app-${v}.jar"/>
                  <zipfileset file="${project.build.directory}/${project.build.finalName}.jar"
                              fullpath="${m2}/trill-web/${v}/trill-web-${v}.jar"/>
                </zip>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
