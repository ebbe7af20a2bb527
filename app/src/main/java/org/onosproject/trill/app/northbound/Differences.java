package org.onosproject.trill.app.northbound;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterators;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.Difference;
import org.onosproject.trill.api.view.ImmutableDifference;
import org.onosproject.trill.app.store.ChangeBody;

/** Compares the values of a change with those that it replaced. */
final class Differences {
    private static final ObjectMapper JSON = TrillJson.mapper();

    private final List<Difference> found = new ArrayList<>();

    private Differences() {}

    /** With a tenant's name, it compares only that tenant. */
    static List<Difference> of(ChangeBody change, @Nullable String only) {
        CatalogPatch before = change.before();
        CatalogPatch after = change.after();
        Differences differences = new Differences();
        if (only == null) {
            differences.compare("config", parse(before.document()), parse(after.document()));
        }
        after.tenants().keySet().stream()
                .filter(name -> only == null || name.equals(only))
                .forEach(
                        name ->
                                differences.compare(
                                        Field.path("tenants", name),
                                        tenant(before, name),
                                        tenant(after, name)));
        if (only == null) {
            after.vacated()
                    .forEach(
                            (port, mark) ->
                                    differences.compare(
                                            Field.path("vacated", port),
                                            vlans(before.vacated().get(port)),
                                            vlans(mark)));
        }
        return differences.found;
    }

    private void compare(String path, @Nullable JsonNode before, @Nullable JsonNode after) {
        if (before != null && after != null && before.isObject() && after.isObject()) {
            ImmutableSet.copyOf(Iterators.concat(before.fieldNames(), after.fieldNames()))
                    .forEach(
                            key -> compare(Field.path(path, key), before.get(key), after.get(key)));
        } else if (!Objects.equals(before, after)) {
            found.add(ImmutableDifference.builder().path(path).before(before).after(after).build());
        }
    }

    /**
     * What is in force, with its endpoints by port so that they are compared singly, and any
     * request that failed.
     */
    private static @Nullable JsonNode tenant(CatalogPatch patch, String name) {
        TenantRecord record = patch.tenant(name).orElse(null);
        if (record == null) {
            return null;
        }
        ObjectNode tenant = JSON.createObjectNode();
        Tenant inForce = record.inForce();
        if (inForce != null) {
            tenant.setAll(
                    JSON.<ObjectNode>valueToTree(inForce).remove(List.of("name", "endpoints")));
            ObjectNode endpoints = tenant.putObject("endpoints");
            inForce.endpoints()
                    .forEach(
                            at ->
                                    endpoints.set(
                                            TrillJson.text(at.port()),
                                            JSON.<ObjectNode>valueToTree(at)
                                                    .remove(List.of("port"))));
        }
        if (record.conflict() != null) {
            tenant.put("conflict", record.conflict())
                    .set("failedRequest", JSON.valueToTree(record.request()));
        }
        return tenant;
    }

    private static @Nullable JsonNode vlans(@Nullable String mark) {
        JsonNode parsed = parse(mark);
        return parsed == null ? null : ((ObjectNode) parsed).remove(List.of("entry"));
    }

    private static @Nullable JsonNode parse(@Nullable String json) {
        return json == null || json.equals(CatalogPatch.ABSENT)
                ? null
                : Documents.parse(json.getBytes(UTF_8), Documents.MAX_BYTES);
    }
}
