package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Map;
import javax.ws.rs.GET;
import javax.ws.rs.POST;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.core.MediaType;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.TrillAdminService;

/** Secrets, and operations on the whole campus. Viewers cannot even read these. */
@Path("v1/admin")
public final class AdminResource extends Resource {
    /** A backup holds the tenants beside the configuration, and both as escaped text. */
    private static final int MAX_BACKUP_BYTES = 64 << 20;

    @GET
    @Path("backup")
    public Response backup() {
        parameters().check();
        return Response.ok(admin().backup().getBytes(UTF_8), MediaType.APPLICATION_JSON_TYPE)
                .build();
    }

    @PUT
    @Path("backup")
    public Response restore() throws IOException {
        String backup = new String(body(MAX_BACKUP_BYTES), UTF_8);
        return change().run(() -> admin().restore(backup));
    }

    @POST
    @Path("remove-rules")
    public Response removeRules() {
        return change().run(admin()::removeRules);
    }

    @POST
    @Path("restore-rules")
    public Response restoreRules() {
        return change().run(admin()::restoreRules);
    }

    /** As text, because JSON's numbers do not hold 64 bits everywhere. */
    @GET
    @Path("adapter-tokens/" + PORT)
    public Response adapterToken() {
        parameters().check();
        return Json.ok(Map.of("token", String.format("%016x", admin().adapterToken(port()))));
    }

    private TrillAdminService admin() {
        AccessFilter.requireAdmin(user());
        return service(TrillAdminService.class);
    }
}
