package org.onosproject.trill.web;

import com.google.common.reflect.Reflection;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.servlet.http.HttpServlet;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import javax.servlet.http.HttpSession;
import org.eclipse.jetty.security.HashLoginService;
import org.eclipse.jetty.security.UserStore;
import org.eclipse.jetty.security.authentication.FormAuthenticator;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.ContextHandlerCollection;
import org.eclipse.jetty.servlet.ServletContextHandler;
import org.eclipse.jetty.servlet.ServletHolder;
import org.eclipse.jetty.util.security.Credential;
import org.eclipse.jetty.webapp.Configuration;
import org.eclipse.jetty.webapp.WebAppContext;
import org.eclipse.jetty.webapp.WebXmlConfiguration;
import org.glassfish.jersey.servlet.ServletContainer;
import org.onosproject.ui.UiExtension;
import org.onosproject.ui.UiExtensionService;

/**
 * Jetty on loopback, with our web application as its web.xml describes it, and a stand-in for a GUI
 * of ONOS's: a form login, a logout and a menu. Each user's password is the user's name.
 */
final class GuiHost {
    final FakeCampus campus = new FakeCampus();
    final List<UiExtension> menu = new ArrayList<>();

    private final org.eclipse.jetty.server.Server jetty = new org.eclipse.jetty.server.Server();
    private final ServerConnector connector = new ServerConnector(jetty, 1, 1);
    private final ContextHandlerCollection contexts = new ContextHandlerCollection();
    private final WebAppContext trill = new WebAppContext();
    private ServletContextHandler gui;
    private ClassicGui component;

    GuiHost() throws Exception {
        UserStore users = new UserStore();
        users.addUser("operator", Credential.getCredential("operator"), new String[] {"admin"});
        users.addUser("guest", Credential.getCredential("guest"), new String[] {"viewer"});
        users.addUser("wire", Credential.getCredential("wire"), new String[] {"trill-wire"});
        users.addUser("other", Credential.getCredential("other"), new String[] {"ssh"});
        HashLoginService realm = new HashLoginService("karaf");
        realm.setUserStore(users);
        jetty.addBean(realm);

        trill.setContextPath("/onos/trill");
        trill.setResourceBase(Path.of("src/main/webapp").toAbsolutePath().toString());
        trill.setConfigurations(new Configuration[] {new WebXmlConfiguration()});
        trill.setDefaultsDescriptor(null);
        trill.setClassLoader(GuiHost.class.getClassLoader());
        trill.setThrowUnavailableOnStartupException(true);
        // The servlet of that name in web.xml, but with a campus that needs no ONOS.
        trill.getServletHandler()
                .addServlet(
                        new ServletHolder(
                                "trill", new ServletContainer(Server.application(campus))));
        contexts.addHandler(trill);

        connector.setHost("127.0.0.1");
        jetty.addConnector(connector);
        jetty.setHandler(contexts);
        jetty.start();
    }

    /** Only the classic GUI serves the files of other applications' views. */
    void startGui(boolean classic) throws Exception {
        gui =
                new ServletContextHandler(
                        ServletContextHandler.SESSIONS | ServletContextHandler.SECURITY) {
                    /** This is when Pax Web announces a web application. */
                    @Override
                    protected void startContext() throws Exception {
                        super.startContext();
                        activate();
                    }
                };
        gui.setContextPath("/onos/ui");
        gui.getSecurityHandler().setRealmName("karaf");
        gui.getSecurityHandler()
                .setAuthenticator(new FormAuthenticator("/login.html", "/error.html", false));
        gui.addServlet(new ServletHolder(new Pages()), "/rs/*");
        if (classic) {
            gui.addServlet(new ServletHolder(new Pages()), "/app/view/*");
        }
        contexts.addHandler(gui);
        gui.start();
    }

    void stopGui() throws Exception {
        deactivate();
        gui.stop();
        contexts.removeHandler(gui);
    }

    /** Activates the component as OSGi does. */
    void activate() throws Exception {
        component = new ClassicGui();
        component.gui = gui.getServletContext();
        component.trill = trill.getServletContext();
        component.menu =
                Reflection.newProxy(
                        UiExtensionService.class,
                        (proxy, method, arguments) ->
                                method.getName().equals("register")
                                        ? menu.add((UiExtension) arguments[0])
                                        : menu.remove((UiExtension) arguments[0]));
        component.activate();
    }

    void deactivate() {
        component.deactivate();
    }

    String origin() {
        return "http://127.0.0.1:" + connector.getLocalPort();
    }

    URI uri(String path) {
        return URI.create(origin() + path);
    }

    void stop() throws Exception {
        jetty.stop();
    }

    @SuppressWarnings("serial")
    private static final class Pages extends HttpServlet {
        @Override
        protected void doGet(HttpServletRequest request, HttpServletResponse response)
                throws IOException {
            HttpSession session = request.getSession();
            if (request.getRequestURI().endsWith("/logout")) {
                session.invalidate();
            }
            response.getWriter().print("a page of the GUI");
        }
    }
}
