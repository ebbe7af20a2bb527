<?xml version="1.0" encoding="UTF-8"?>
<web-app xmlns="http://java.sun.com/xml/ns/javaee" version="3.0" metadata-complete="true">
  <display-name>ONOS TRILL</display-name>

  <!-- The container asks for a login. AccessFilter and RouteRoles decide what each role may do. -->
  <login-config>
    <auth-method>BASIC</auth-method>
    <realm-name>karaf</realm-name>
  </login-config>
  <security-role>
    <role-name>admin</role-name>
  </security-role>
  <security-role>
    <role-name>viewer</role-name>
  </security-role>
  <security-role>
    <role-name>trill-wire</role-name>
  </security-role>
  <security-constraint>
    <web-resource-collection>
      <web-resource-name>Everything</web-resource-name>
      <url-pattern>/*</url-pattern>
    </web-resource-collection>
    <auth-constraint>
      <role-name>admin</role-name>
      <role-name>viewer</role-name>
      <role-name>trill-wire</role-name>
    </auth-constraint>
  </security-constraint>

  <filter>
    <filter-name>malformed-requests</filter-name>
    <filter-class>org.onosproject.trill.web.MalformedRequestFilter</filter-class>
    <async-supported>true</async-supported>
  </filter>
  <filter-mapping>
    <filter-name>malformed-requests</filter-name>
    <url-pattern>/*</url-pattern>
    <dispatcher>REQUEST</dispatcher>
    <!-- GuiSessionServlet forwards the requests of the classic GUI. -->
    <dispatcher>FORWARD</dispatcher>
  </filter-mapping>

  <servlet>
    <servlet-name>trill</servlet-name>
    <servlet-class>org.glassfish.jersey.servlet.ServletContainer</servlet-class>
    <init-param>
      <param-name>javax.ws.rs.Application</param-name>
      <param-value>org.onosproject.trill.web.TrillWebApplication</param-value>
    </init-param>
    <load-on-startup>1</load-on-startup>
    <async-supported>true</async-supported>
  </servlet>
  <servlet-mapping>
    <servlet-name>trill</servlet-name>
    <url-pattern>/*</url-pattern>
  </servlet-mapping>
</web-app>
