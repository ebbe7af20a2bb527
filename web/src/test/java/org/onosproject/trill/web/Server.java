package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.security.Principal;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import javax.ws.rs.core.Application;
import javax.ws.rs.core.SecurityContext;
import org.glassfish.jersey.internal.MapPropertiesDelegate;
import org.glassfish.jersey.server.ApplicationHandler;
import org.glassfish.jersey.server.ContainerRequest;
import org.glassfish.jersey.server.ContainerResponse;
import org.glassfish.jersey.server.ResourceConfig;
import org.onlab.osgi.ServiceDirectory;

/** The web application in Jersey, without a socket. */
final class Server {
    /**
     * Ends a test that hangs. In CI these tests get only the processor time that the labs leave,
     * and can take thirty times as long.
     */
    static final long HANG_SECONDS = 900;

    private static final String BASE = "http://onos:8181/onos/trill/";

    private final ApplicationHandler handler;

    /** It also serves the given resources. */
    Server(FakeCampus campus, Class<?>... resources) {
        handler = new ApplicationHandler(application(campus).registerClasses(resources));
    }

    static ResourceConfig application(FakeCampus campus) {
        Application application =
                new TrillWebApplication(
                        new ServiceDirectory() {
                            @Override
                            public <T> T get(Class<T> type) {
                                return Iterables.getOnlyElement(
                                        Iterables.filter(
                                                List.of(campus, campus.catalog, campus.tenants),
                                                type));
                            }
                        });
        return new ResourceConfig(application.getClasses())
                .addProperties(application.getProperties());
    }

    /** As an administrator. The line is such as "GET status", and the body has ' for ". */
    Answer send(String line, String body, String... headers) {
        return as("admin", line, body.replace('\'', '"').getBytes(UTF_8), headers);
    }

    Answer send(String line) {
        return send(line, "");
    }

    Answer as(String role, String line, byte[] body, String... headers) {
        return as(role, line, new ByteArrayInputStream(body), headers);
    }

    Answer as(String role, String line, InputStream body, String... headers) {
        return start(role, line, body, new ByteArrayOutputStream(), headers).get();
    }

    /** Returns as soon as the request gives up this thread. The result waits for the answer. */
    Supplier<Answer> start(String line, String body, String... headers) {
        byte[] bytes = body.replace('\'', '"').getBytes(UTF_8);
        return start(
                "admin",
                line,
                new ByteArrayInputStream(bytes),
                new ByteArrayOutputStream(),
                headers);
    }

    Supplier<Answer> start(
            String role,
            String line,
            InputStream body,
            ByteArrayOutputStream out,
            String... headers) {
        List<String> words = Splitter.on(' ').splitToList(line);
        URI base = URI.create(BASE);
        URI uri = URI.create(BASE + "v1/" + words.get(1)).normalize();
        ContainerRequest request =
                new ContainerRequest(
                        base, uri, words.get(0), user(role), new MapPropertiesDelegate());
        request.header("Host", base.getAuthority());
        for (int i = 0; i < headers.length; i += 2) {
            request.header(headers[i], headers[i + 1]);
        }
        request.setEntityStream(body);
        Future<ContainerResponse> response = handler.apply(request, out);
        return () -> new Answer(await(response), out.toByteArray());
    }

    /** A test's timeout can interrupt this. */
    private static ContainerResponse await(Future<ContainerResponse> response) {
        try {
            return response.get();
        } catch (InterruptedException | ExecutionException e) {
            throw new AssertionError(e);
        }
    }

    private static SecurityContext user(String role) {
        return new SecurityContext() {
            @Override
            public Principal getUserPrincipal() {
                return () -> role;
            }

            @Override
            public boolean isUserInRole(String asked) {
                return asked.equals(role);
            }

            @Override
            public boolean isSecure() {
                return false;
            }

            @Override
            public String getAuthenticationScheme() {
                return BASIC_AUTH;
            }
        };
    }

    static final class Answer {
        final int status;
        final byte[] bytes;
        private final ContainerResponse response;

        Answer(ContainerResponse response, byte[] bytes) {
            this.status = response.getStatus();
            this.response = response;
            this.bytes = bytes;
        }

        String header(String name) {
            return response.getHeaderString(name);
        }

        /** The text at a JSON pointer. */
        String at(String pointer) {
            return json().at(pointer).asText();
        }

        String text() {
            return new String(bytes, UTF_8);
        }

        /** The body, with ' for ". */
        String plain() {
            return text().strip().replace('"', '\'');
        }

        JsonNode json() {
            try {
                return new ObjectMapper().readTree(bytes);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
