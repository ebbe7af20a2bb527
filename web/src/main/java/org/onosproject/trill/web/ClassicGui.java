package org.onosproject.trill.web;

import java.util.Arrays;
import java.util.List;
import javax.servlet.ServletContext;
import org.eclipse.jetty.server.handler.ContextHandler;
import org.eclipse.jetty.servlet.ServletHandler;
import org.eclipse.jetty.servlet.ServletHolder;
import org.eclipse.jetty.servlet.ServletMapping;
import org.jspecify.annotations.Nullable;
import org.onosproject.ui.UiExtension;
import org.onosproject.ui.UiExtensionService;
import org.onosproject.ui.UiView;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Adds the view to ONOS's classic GUI: an entry in its menu, and a {@link GuiSessionServlet} in its
 * web application. The references are static, so this activates anew whenever another GUI takes
 * over, and is inactive while there is none.
 */
@Component(
        immediate = true,
        service = {})
public final class ClassicGui {
    /**
     * Where the classic GUI serves the files of other applications' views. GUI2 has the same
     * services and the same address, and would list our entry, but it cannot load such a view.
     */
    private static final String VIEW_FILES = "/app/view/*";

    private static final String SERVLET = "trill";

    @Reference UiExtensionService menu;

    @Reference(target = "(osgi.web.contextpath=/onos/ui)")
    ServletContext gui;

    @Reference(target = "(osgi.web.contextpath=/onos/trill)")
    ServletContext trill;

    private final UiExtension extension =
            new UiExtension.Builder(
                            ClassicGui.class.getClassLoader(),
                            List.of(
                                    new UiView(
                                            UiView.Category.NETWORK,
                                            "trill",
                                            "TRILL Campus",
                                            "nav_topo")))
                    .resourcePath("trill")
                    .build();

    /** The classic GUI's servlets, while ours is among them. */
    private @Nullable ServletHandler servlets;

    @Activate
    void activate() throws Exception {
        // The servlet API cannot add a servlet to a web application that runs. Jetty's own can.
        ServletHandler found =
                ((ContextHandler.Context) gui)
                        .getContextHandler()
                        .getChildHandlerByClass(ServletHandler.class);
        if (found.getServletMapping(VIEW_FILES) == null) {
            return;
        }
        ServletHolder holder = new ServletHolder(SERVLET, new GuiSessionServlet(trill));
        holder.setAsyncSupported(true);
        found.addServletWithMapping(holder, GuiSessionServlet.PATH + "/*");
        // Pax Web announces a GUI that is still starting, and Jetty then starts no new servlet.
        holder.start();
        servlets = found;
        menu.register(extension);
    }

    @Deactivate
    void deactivate() {
        if (servlets == null) {
            return;
        }
        menu.unregister(extension);
        servlets.setServletMappings(
                Arrays.stream(servlets.getServletMappings())
                        .filter(mapping -> !mapping.getServletName().equals(SERVLET))
                        .toArray(ServletMapping[]::new));
        servlets.setServlets(
                Arrays.stream(servlets.getServlets())
                        .filter(holder -> !holder.getName().equals(SERVLET))
                        .toArray(ServletHolder[]::new));
        servlets = null;
    }
}
