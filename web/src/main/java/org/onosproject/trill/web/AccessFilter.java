package org.onosproject.trill.web;

import com.google.common.collect.Lists;
import java.util.Set;
import javax.ws.rs.ForbiddenException;
import javax.ws.rs.container.ContainerRequestContext;
import javax.ws.rs.container.ContainerRequestFilter;
import javax.ws.rs.container.ContainerResponseContext;
import javax.ws.rs.container.ContainerResponseFilter;
import javax.ws.rs.container.PreMatching;
import javax.ws.rs.core.HttpHeaders;
import javax.ws.rs.core.SecurityContext;

/**
 * Lets viewers read and administrators make changes. Refuses a change that a page from another
 * origin requests.
 */
@PreMatching
public final class AccessFilter implements ContainerRequestFilter, ContainerResponseFilter {
    private static final String ADMIN = "admin";
    private static final String VIEWER = "viewer";
    private static final Set<String> READS = Set.of("GET", "HEAD", "OPTIONS");

    static boolean isAdmin(SecurityContext user) {
        return user.isUserInRole(ADMIN);
    }

    static void requireAdmin(SecurityContext user) {
        if (!isAdmin(user)) {
            throw new ForbiddenException("this needs the admin role; a viewer can read and trace");
        }
    }

    @Override
    public void filter(ContainerRequestContext request) {
        SecurityContext user = request.getSecurityContext();
        if (!isAdmin(user) && !user.isUserInRole(VIEWER)) {
            throw new ForbiddenException("this needs the viewer or the admin role");
        }
        if (READS.contains(request.getMethod())) {
            return;
        }
        requireAdmin(user);
        if (isCrossOrigin(request)) {
            throw new ForbiddenException("a page from another origin cannot change the campus");
        }
    }

    @Override
    public void filter(ContainerRequestContext request, ContainerResponseContext response) {
        response.getHeaders().putSingle("X-Content-Type-Options", "nosniff");
        response.getHeaders()
                .putIfAbsent(HttpHeaders.CACHE_CONTROL, Lists.newArrayList("no-store"));
    }

    /**
     * A browser sends its stored login with any page's request, but it also names the page's
     * origin. Sec-Fetch-Site takes precedence over Origin, because it stays correct behind a proxy
     * that rewrites Host.
     */
    private static boolean isCrossOrigin(ContainerRequestContext request) {
        String site = request.getHeaderString("Sec-Fetch-Site");
        if (site != null) {
            return !site.equals("same-origin");
        }
        String origin = request.getHeaderString("Origin");
        return origin != null
                && !origin.replaceFirst("^https?://", "")
                        .equalsIgnoreCase(request.getHeaderString(HttpHeaders.HOST));
    }
}
