package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javax.servlet.ServletOutputStream;
import javax.servlet.WriteListener;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;

class MalformedRequestFilterTest {
    private final List<String> headersPassedOn = new ArrayList<>();
    private final List<Object> statusAndType = new ArrayList<>();
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();

    private final ServletOutputStream out =
            new ServletOutputStream() {
                @Override
                public void write(int value) {
                    body.write(value);
                }

                @Override
                public boolean isReady() {
                    return true;
                }

                @Override
                public void setWriteListener(WriteListener listener) {}
            };

    private void filter(String path) throws Exception {
        HttpServletRequest request =
                Reflection.newProxy(
                        HttpServletRequest.class,
                        (proxy, method, arguments) ->
                                method.getName().equals("getRequestURI")
                                        ? path
                                        : Collections.enumeration(
                                                List.of("content-type", "If-Match")));
        HttpServletResponse response =
                Reflection.newProxy(
                        HttpServletResponse.class,
                        (proxy, method, arguments) ->
                                method.getName().equals("getOutputStream")
                                        ? out
                                        : statusAndType.add(arguments[0]));
        new MalformedRequestFilter()
                .doFilter(
                        request,
                        response,
                        (passed, unused) ->
                                headersPassedOn.addAll(
                                        Collections.list(
                                                ((HttpServletRequest) passed).getHeaderNames())));
    }

    @Test
    void jerseyNeverSeesTheContentType() throws Exception {
        filter("/onos/trill/v1/tenants/%7Bname%7D");
        assertThat(headersPassedOn).containsExactly("If-Match");
        assertThat(statusAndType).isEmpty();
    }

    @Test
    void aPlaceholderInThePathGetsAProblemDocument() throws Exception {
        filter("/onos/trill/v1/tenants/{name}");
        assertThat(headersPassedOn).isEmpty();
        assertThat(statusAndType).containsExactly(400, "application/problem+json");
        assertThat(body.toString(UTF_8)).contains("placeholder");
    }
}
