package org.onosproject.trill.api.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Reads and changes the tenants of a whole stored configuration. Every method is a pure function,
 * and costs time for every tenant.
 *
 * @deprecated a {@link Catalog} does the same at the cost of only what is changed
 */
@Deprecated
public final class Tenants {
    private Tenants() {}

    public static SortedMap<String, TenantRecord> records(StoredConfig stored) {
        return new TreeMap<>(
                Maps.transformEntries(
                        stored.tenants(),
                        (name, json) -> StoredTenant.decode(name, json).checked()));
    }

    public static Optional<TenantRecord> record(StoredConfig stored, String name) {
        return Optional.ofNullable(stored.tenants().get(name))
                .map(json -> StoredTenant.decode(name, json).checked());
    }

    /** See {@link Catalog#put(Tenant)}. */
    public static StoredConfig put(StoredConfig stored, Tenant request) {
        return edit(stored, catalog -> checked(catalog.put(request)));
    }

    /** See {@link Catalog#put(Tenant, String)}. */
    public static StoredConfig put(StoredConfig stored, Tenant request, @Nullable String owner) {
        return edit(stored, catalog -> checked(catalog.put(request, owner)));
    }

    public static StoredConfig remove(StoredConfig stored, String name) {
        return edit(stored, catalog -> catalog.remove(name));
    }

    /**
     * Replaces all tenants at once, so that endpoints can pass from one to another.
     *
     * @throws InvalidConfigException with every conflict
     */
    public static StoredConfig replaceAll(StoredConfig stored, List<Tenant> requests) {
        return edit(
                stored, catalog -> checked(catalog.putAll(requests, stored.tenants().keySet())));
    }

    /**
     * Replaces the document and all tenants at once, so that each is checked against the other's
     * new form.
     *
     * @throws InvalidConfigException with every bad field or conflict, or if errors were found
     *     earlier
     */
    public static StoredConfig replaceAll(
            StoredConfig stored, JsonNode document, List<Tenant> requests, Mistakes errors) {
        return edit(
                stored,
                catalog -> catalog.replace(document, requests, stored.tenants().keySet(), errors));
    }

    private static Catalog checked(Catalog catalog) {
        catalog.checkConflicts();
        return catalog;
    }

    /** Edits a whole value. Its requests to end marks stay in it, for the store to act on. */
    static StoredConfig edit(StoredConfig stored, UnaryOperator<Catalog> edit) {
        StoredConfig next = edit.apply(Catalog.of(stored)).stored();
        Map<String, String> vacated =
                new TreeMap<>(
                        Maps.filterValues(stored.vacated(), VacatedMark.ended().encode()::equals));
        vacated.putAll(next.vacated());
        return ImmutableStoredConfig.copyOf(next).withVacated(vacated);
    }
}
