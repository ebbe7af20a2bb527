package org.onosproject.trill.web;

import java.io.IOException;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import javax.servlet.Filter;
import javax.servlet.FilterChain;
import javax.servlet.FilterConfig;
import javax.servlet.ServletException;
import javax.servlet.ServletRequest;
import javax.servlet.ServletResponse;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletRequestWrapper;
import javax.servlet.http.HttpServletResponse;
import javax.ws.rs.core.HttpHeaders;
import javax.ws.rs.core.Response;

/**
 * Handles the requests that Jersey's servlet would refuse with a bare 400, before {@link
 * ProblemMapper} can name the cause. The servlet reads a brace in the path as a template. It also
 * parses Content-Type, which no route uses, and for a form it parses the query a second time.
 */
public final class MalformedRequestFilter implements Filter {
    @Override
    public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        HttpServletRequest http = (HttpServletRequest) request;
        if (!http.getRequestURI().contains("{")) {
            chain.doFilter(new WithoutContentType(http), response);
            return;
        }
        String detail = "the path holds a {; put a value in place of the placeholder, or write %7B";
        refuse((HttpServletResponse) response, Response.Status.BAD_REQUEST, detail);
    }

    /** Answers with a problem document, without Jersey. */
    static void refuse(HttpServletResponse response, Response.Status status, String detail)
            throws IOException {
        response.setStatus(status.getStatusCode());
        response.setContentType(ProblemMapper.MEDIA_TYPE);
        response.getOutputStream().write(Json.bytes(ProblemMapper.problem(status, detail)));
    }

    @Override
    public void init(FilterConfig config) {}

    @Override
    public void destroy() {}

    /** Jersey copies only the headers whose names the request lists. */
    private static final class WithoutContentType extends HttpServletRequestWrapper {
        WithoutContentType(HttpServletRequest request) {
            super(request);
        }

        @Override
        public Enumeration<String> getHeaderNames() {
            List<String> names = Collections.list(super.getHeaderNames());
            names.removeIf(HttpHeaders.CONTENT_TYPE::equalsIgnoreCase);
            return Collections.enumeration(names);
        }
    }
}
