package org.onosproject.trill.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.function.UnaryOperator;
import javax.ws.rs.GET;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.config.ConfigDocument;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantReader;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.config.ValidationErrors;

/** The configuration and the tenants together, so that one change can alter both or neither. */
@Path("v1/campus")
public final class CampusResource extends Resource {
    @GET
    public Response get() {
        parameters().check();
        StoredConfig stored = trill().config();
        return Json.versioned(describe(stored), stored.version()).build();
    }

    @PUT
    public Response put() {
        ValidationErrors errors = new ValidationErrors();
        JsonNode body = Documents.parse(body(), "", errors);
        Field root = new Field("", body, errors);
        root.required().expectObject();
        boolean hasConfig = root.get("config").isPresent();
        Field tenants = root.get("tenants");
        List<Tenant> requests = TenantReader.readAll(tenants);
        root.refuseUnknownKeys();

        UnaryOperator<StoredConfig> edit =
                stored -> {
                    JsonNode document = body.path("config");
                    if (hasConfig) {
                        return tenants.isPresent()
                                ? Tenants.replaceAll(stored, document, requests, errors)
                                : ConfigDocument.replace(stored, document, errors);
                    }
                    errors.check();
                    return tenants.isPresent() ? Tenants.replaceAll(stored, requests) : stored;
                };
        Change change = change();
        return change.isDryRun()
                ? change.preview(edit, CampusResource::describe)
                : change.apply(edit);
    }

    /**
     * Writes the campus in the form that a PUT takes. A tenant request that had a conflict is left
     * out.
     */
    private static ObjectNode describe(StoredConfig stored) {
        ObjectNode campus = Json.object();
        campus.set("config", new ConfigDocument(stored).root());
        ObjectNode tenants = campus.putObject("tenants");
        Tenants.records(stored)
                .forEach(
                        (name, record) -> {
                            Tenant tenant =
                                    record.conflict() == null ? record.request() : record.inForce();
                            if (tenant != null) {
                                tenants.set(name, Json.fields(tenant).without("name"));
                            }
                        });
        return campus;
    }
}
