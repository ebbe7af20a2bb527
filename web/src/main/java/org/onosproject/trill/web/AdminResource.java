package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.concurrent.CompletionStage;
import javax.ws.rs.GET;
import javax.ws.rs.POST;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.core.MediaType;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.config.InvalidConfigException;

/** The routes for secrets and for operations on the whole campus. Viewers may not read them. */
@Path("v1/admin")
@OpenTo(Role.ADMIN)
public final class AdminResource extends Resource {
    /**
     * A backup can be much larger than a document, because it holds the configuration and the
     * tenants as escaped text.
     */
    private static final int MAX_BACKUP_BYTES = 256 << 20;

    @GET
    @Path("backup")
    public Response backup() {
        parameters().check();
        TrillAdminService admin = admin();
        admitList(catalog().catalog().tenants().size());
        return Response.ok(admin.backup().getBytes(UTF_8), MediaType.APPLICATION_JSON_TYPE).build();
    }

    @PUT
    @Path("backup")
    public CompletionStage<Response> restore() {
        Change change = change();
        String backup = readBackup();
        return change.runAtomically(
                (request, checkVersion) -> catalog().restore(request, backup, checkVersion));
    }

    private String readBackup() {
        byte[] body = body(MAX_BACKUP_BYTES);
        if (body.length == 0) {
            throw new InvalidConfigException("", null, "not a backup: the body is empty");
        }
        return LargeDocument.text(body);
    }

    @POST
    @Path("remove-rules")
    public CompletionStage<Response> removeRules() {
        return setRulesRemoved(true);
    }

    @POST
    @Path("restore-rules")
    public CompletionStage<Response> restoreRules() {
        return setRulesRemoved(false);
    }

    private CompletionStage<Response> setRulesRemoved(boolean removed) {
        return change().runAtomically(
                        (request, checkVersion) ->
                                catalog().setRulesRemoved(request, removed, checkVersion));
    }

    /** The token is a string, because some JSON parsers cannot hold a 64-bit number. */
    @GET
    @Path("adapter-tokens/" + PORT)
    @OpenTo({Role.ADMIN, Role.WIRE})
    public Response adapterToken() {
        parameters().check();
        return Json.ok(
                Map.of("token", String.format("%016x", admin().adapterToken(numberedPort()))));
    }

    private TrillAdminService admin() {
        return service(TrillAdminService.class);
    }
}
