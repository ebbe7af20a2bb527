package org.onosproject.trill.web;

import static org.onosproject.trill.web.MalformedRequestFilter.refuse;

import java.io.IOException;
import javax.servlet.RequestDispatcher;
import javax.servlet.ServletContext;
import javax.servlet.ServletException;
import javax.servlet.http.HttpServlet;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import javax.servlet.http.HttpSession;
import javax.ws.rs.core.HttpHeaders;
import javax.ws.rs.core.Response;

/**
 * Serves the view and the API to whoever has logged in to the classic GUI. It runs inside the GUI's
 * web application, where the container knows the session's user and roles, and forwards to ours.
 * There {@link AccessFilter} and {@link RouteRoles} treat that user like any other.
 */
@SuppressWarnings("serial") // The container never stores a servlet.
final class GuiSessionServlet extends HttpServlet {
    /** What follows this path in the GUI's web application is a path in ours. */
    static final String PATH = "/trill";

    private final ServletContext trill;

    GuiSessionServlet(ServletContext trill) {
        this.trill = trill;
    }

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response)
            throws IOException, ServletException {
        HttpSession session = request.getSession(false);
        if (session == null || request.getUserPrincipal() == null) {
            // For the scheme Basic, the browser would open a dialog of its own.
            response.setHeader(HttpHeaders.WWW_AUTHENTICATE, "Form");
            refuse(
                    response,
                    Response.Status.UNAUTHORIZED,
                    "you are not logged in to ONOS's GUI; reload the page to log in");
            return;
        }
        if (!isFromOwnPage(request)) {
            refuse(
                    response,
                    Response.Status.FORBIDDEN,
                    "only the GUI's own pages can use its login; other clients use /onos/trill");
            return;
        }
        // The path stays encoded, because a tenant's name may hold a ? or a ;.
        String prefix = request.getContextPath() + PATH + "/";
        String path = request.getRequestURI();
        RequestDispatcher target =
                path.startsWith(prefix)
                        ? trill.getRequestDispatcher("/" + path.substring(prefix.length()))
                        : null;
        if (target == null) {
            refuse(response, Response.Status.NOT_FOUND, "there is no such route");
            return;
        }
        target.forward(request, new SessionResponse(response, session));
    }

    /**
     * A browser may add the session's cookie to any page's request. So a request that names another
     * origin is refused, and a change must name ours. Over plain HTTP a read names no origin, but
     * the browser shows its answer to no other.
     */
    private static boolean isFromOwnPage(HttpServletRequest request) {
        String site = request.getHeader("Sec-Fetch-Site");
        boolean own = !AccessFilter.isCrossOrigin(request::getHeader);
        if (AccessFilter.READS.contains(request.getMethod())) {
            // "none" is an address that the user has typed or bookmarked.
            return own || "none".equals(site);
        }
        return own && (site != null || request.getHeader("Origin") != null);
    }
}
