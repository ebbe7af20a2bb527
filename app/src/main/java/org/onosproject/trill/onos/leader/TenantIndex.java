package org.onosproject.trill.onos.leader;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.Tenants;

/** The tenants of one version of the configuration. They are decoded once, when first needed. */
final class TenantIndex {
    private final Supplier<Map<String, TenantRecord>> records;
    private final Supplier<Map<Label, String>> names = Suppliers.memoize(this::nameLabels);

    TenantIndex(StoredConfig stored) {
        records = Suppliers.memoize(() -> Tenants.records(stored));
    }

    boolean has(String name) {
        return records.get().containsKey(name);
    }

    /** Of the tenants that are in force, by label. */
    Map<Label, String> names() {
        return names.get();
    }

    private Map<Label, String> nameLabels() {
        return inForce(records.get().keySet()).stream()
                .collect(toImmutableMap(tenant -> requireNonNull(tenant.label()), Tenant::name));
    }

    List<Tenant> inForce(Set<String> wanted) {
        return wanted.stream()
                .map(records.get()::get)
                .filter(Objects::nonNull)
                .map(TenantRecord::inForce)
                .filter(Objects::nonNull)
                .collect(toImmutableList());
    }
}
