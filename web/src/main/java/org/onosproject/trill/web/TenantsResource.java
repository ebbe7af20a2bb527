package org.onosproject.trill.web;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.function.UnaryOperator;
import javax.ws.rs.ClientErrorException;
import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantReader;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.view.TenantView;

/** Tenants: endpoints that form one isolated network. */
@Path("v1/tenants")
public final class TenantsResource extends Resource {
    @GET
    public Response all() {
        return Json.ok(tenants().tenants(parameters().query("label", "device", "port")));
    }

    @GET
    @Path("{name}")
    public Response one() {
        parameters().check();
        // Read the version before the tenant. An ETag that is too old only causes a 412, but one
        // that is too new would let the client overwrite a change that it has not seen.
        long version = trill().config().version();
        return Json.versioned(only(tenants().tenant(name()).stream(), notFoundMessage()), version)
                .build();
    }

    @PUT
    @Path("{name}")
    public Response put() {
        Change change = change();
        Tenant request = TenantReader.read(segment("name"), body());
        UnaryOperator<StoredConfig> edit = stored -> Tenants.put(stored, request);
        if (change.isDryRun()) {
            return change.preview(
                    edit, candidate -> Json.object().putPOJO("label", inForce(candidate).label()));
        }
        StoredConfig stored = change.store(edit);
        inForce(stored);
        Optional<TenantView> found =
                change.waitTimeout()
                        .map(timeout -> tenants().whenSettled(name(), timeout).join())
                        .orElseGet(() -> tenants().tenant(name()));
        TenantView tenant = only(found.stream(), "another writer has removed the tenant");
        if (tenant.state() == IntentState.FAILED) {
            throw conflict(tenant.reason());
        }
        boolean late = change.waitTimeout().isPresent() && tenant.state() != IntentState.INSTALLED;
        return Json.versioned(tenant, stored.version())
                .status(late ? Response.Status.ACCEPTED : Response.Status.OK)
                .build();
    }

    @DELETE
    @Path("{name}")
    public Response delete() {
        return change().apply(
                        stored -> {
                            only(Tenants.record(stored, name()).stream(), notFoundMessage());
                            return Tenants.remove(stored, name());
                        });
    }

    /** The tenant with its label. Throws if its request met a conflict. */
    private Tenant inForce(StoredConfig stored) {
        TenantRecord record = Tenants.record(stored, name()).orElseThrow();
        if (record.conflict() != null) {
            throw conflict(record.conflict());
        }
        return requireNonNull(record.inForce());
    }

    private static ClientErrorException conflict(@Nullable String reason) {
        return new ClientErrorException("FAILED: " + reason, Response.Status.CONFLICT);
    }

    private TenantService tenants() {
        return service(TenantService.class);
    }

    private String name() {
        return parse("name", segment("name"), Tenant::checkName);
    }

    private String notFoundMessage() {
        return "there is no tenant \"" + name() + "\"";
    }
}
