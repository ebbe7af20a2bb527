package org.onosproject.trill.web;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import javax.ws.rs.ForbiddenException;
import javax.ws.rs.container.ContainerRequestContext;
import javax.ws.rs.container.ContainerRequestFilter;
import javax.ws.rs.container.ContainerResponseContext;
import javax.ws.rs.container.ContainerResponseFilter;
import javax.ws.rs.container.PreMatching;
import javax.ws.rs.core.HttpHeaders;
import javax.ws.rs.core.SecurityContext;
import org.jspecify.annotations.Nullable;

/**
 * Lets administrators ask for changes, and viewers for dry runs and probes. Refuses all of these
 * from a page of another origin. {@link RouteRoles} then checks the route, and {@link
 * DryRunServices} keeps a viewer's dry run from changing anything.
 */
@PreMatching
public final class AccessFilter implements ContainerRequestFilter, ContainerResponseFilter {
    static final Set<String> READS = Set.of("GET", "HEAD", "OPTIONS");

    /** These are posted because they send frames. They change nothing. */
    private static final Set<String> PROBES =
            Set.of("v1/ping", "v1/ping/", "v1/verify", "v1/verify/");

    /** Whether a request has the method of a change, from a user who may not make one. */
    static boolean mustBeDryRun(ContainerRequestContext request) {
        return !READS.contains(request.getMethod())
                && !isProbe(request)
                && !Role.ADMIN.isHeldBy(request.getSecurityContext());
    }

    private static boolean isProbe(ContainerRequestContext request) {
        return request.getMethod().equals("POST")
                && PROBES.contains(request.getUriInfo().getPath(false));
    }

    @Override
    public void filter(ContainerRequestContext request) {
        SecurityContext user = request.getSecurityContext();
        RouteRoles.require(List.of(Role.values()), user);
        if (READS.contains(request.getMethod())) {
            return;
        }
        if (mustBeDryRun(request) && !new Parameters(request.getUriInfo()).isDryRun()) {
            throw new ForbiddenException(
                    "a change needs the role admin; a viewer can read, trace, ping and make dry runs");
        }
        if (isCrossOrigin(request::getHeaderString)) {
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
    static boolean isCrossOrigin(Function<String, @Nullable String> header) {
        String site = header.apply("Sec-Fetch-Site");
        if (site != null) {
            return !site.equals("same-origin");
        }
        String origin = header.apply("Origin");
        return origin != null
                && !origin.replaceFirst("^https?://", "")
                        .equalsIgnoreCase(header.apply(HttpHeaders.HOST));
    }
}
