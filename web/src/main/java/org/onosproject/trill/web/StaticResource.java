package org.onosproject.trill.web;

import com.google.common.io.Resources;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.util.Map;
import javax.ws.rs.GET;
import javax.ws.rs.NotFoundException;
import javax.ws.rs.Path;
import javax.ws.rs.core.Context;
import javax.ws.rs.core.Response;
import javax.ws.rs.core.UriInfo;

/** Serves the files of the operator view from the bundle. */
@Path("")
public final class StaticResource extends Resource {
    /**
     * The view loads nothing from another origin and runs no inline script. Only ONOS's own GUI may
     * frame it.
     */
    private static final String POLICY =
            "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'";

    private static final Map<String, String> TYPES =
            Map.of(
                    "html",
                    "text/html",
                    "css",
                    "text/css",
                    "js",
                    "text/javascript",
                    "svg",
                    "image/svg+xml",
                    "json",
                    "application/json");

    @GET
    public Response home() {
        return Response.seeOther(URI.create("ui/")).build();
    }

    @GET
    @Path("ui")
    public Response index(@Context UriInfo uri) throws IOException {
        // The page names its files relative to itself.
        return uri.getPath().endsWith("/") ? file("ui/index", "html") : home();
    }

    @GET
    @Path("ui/{name: [a-z0-9]+([.-][a-z]+)*}.{type: css|js|svg}")
    public Response part() throws IOException {
        return file("ui/" + segment("name"), segment("type"));
    }

    static Response file(String name, String type) throws IOException {
        URL file = StaticResource.class.getResource("/" + name + "." + type);
        if (file == null) {
            throw new NotFoundException("there is no such file");
        }
        return Response.ok(Resources.toByteArray(file), TYPES.get(type) + "; charset=utf-8")
                .header("Content-Security-Policy", POLICY)
                .build();
    }
}
