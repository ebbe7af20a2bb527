package org.onosproject.trill.web;

import javax.ws.rs.container.ContainerRequestContext;
import javax.ws.rs.container.ContainerRequestFilter;
import javax.ws.rs.container.PreMatching;
import javax.ws.rs.core.HttpHeaders;

/**
 * Removes Content-Type and Accept from requests, because each route has only one media type.
 * Without this filter, Jersey refuses a GET that has a Content-Type, which many clients put on
 * every request.
 */
@PreMatching
public final class MediaTypeFilter implements ContainerRequestFilter {
    @Override
    public void filter(ContainerRequestContext request) {
        request.getHeaders().remove(HttpHeaders.CONTENT_TYPE);
        request.getHeaders().remove(HttpHeaders.ACCEPT);
    }
}
