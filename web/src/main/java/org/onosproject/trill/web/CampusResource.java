package org.onosproject.trill.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Maps;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.UnaryOperator;
import javax.ws.rs.GET;
import javax.ws.rs.PATCH;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConfigDocument;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.ValidationErrors;

/** The configuration and the tenants together, so that one change can alter both or neither. */
@Path("v1/campus")
public final class CampusResource extends Resource {
    @GET
    public Response get() {
        parameters().check();
        Catalog stored = catalog().catalog();
        return Json.streamed(describe(stored, stored.tenants().keySet()))
                .tag(Long.toString(stored.version()))
                .build();
    }

    @PUT
    public CompletionStage<Response> put() {
        return write(false);
    }

    @PATCH
    public CompletionStage<Response> patch() {
        return write(true);
    }

    /** A patch keeps the tenants that it does not name. */
    private CompletionStage<Response> write(boolean patch) {
        Change change = change();
        ValidationErrors errors = new ValidationErrors();
        JsonNode body =
                LargeDocument.parse(
                        body(LargeDocument.MAX_BYTES),
                        List.of("tenants"),
                        catalog().catalog(),
                        errors);
        Field root = new Field("", body, errors);
        root.required().expectObject();
        boolean hasConfig = root.get("config").isPresent();
        JsonNode document = body.path("config");
        boolean replacesAll = root.get("tenants").isPresent() && !patch;
        TenantBatch batch = TenantBatch.read(root.get("tenants"), patch);
        root.refuseUnknownKeys();
        if (!hasConfig) {
            // With a document, its errors are listed together with these.
            errors.check();
        }

        if (patch) {
            change.checking(
                    (preconditions, present) ->
                            preconditions.checkUnchangedSince(
                                    lastChange(present, batch.names), present.version()));
        }
        UnaryOperator<Catalog> edit =
                present -> {
                    Set<String> replaced = replacesAll ? present.tenants().keySet() : batch.names;
                    return hasConfig
                            ? present.putAll(document, batch.requests, replaced, errors)
                            : present.putAll(batch.requests, replaced);
                };
        return change.isDryRun()
                ? change.preview(
                        edit,
                        candidate ->
                                describe(
                                        candidate,
                                        patch ? batch.names : candidate.tenants().keySet()))
                : change.apply(Written.of(hasConfig, batch.names), edit);
    }

    /**
     * Writes the document and some tenants in the form that a PUT takes. A tenant request that had
     * a conflict is left out.
     */
    private static ObjectNode describe(Catalog stored, Set<String> names) {
        Map<String, Tenant> tenants = new LinkedHashMap<>();
        for (String name : names) {
            stored.tenant(name)
                    .flatMap(TenantRecord::accepted)
                    .ifPresent(tenant -> tenants.put(name, tenant));
        }
        ObjectNode campus = Json.object();
        campus.set("config", new ConfigDocument(stored).root());
        return campus.putPOJO(
                "tenants",
                Maps.transformValues(
                        tenants, tenant -> Json.fields(tenant).remove(List.of("name"))));
    }

    /** The version that last changed the document, or one of these tenants. */
    private static long lastChange(Catalog stored, Set<String> names) {
        return names.stream()
                .flatMap(name -> stored.tenant(name).stream())
                .mapToLong(TenantRecord::since)
                .reduce(stored.documentVersion(), Math::max);
    }
}
