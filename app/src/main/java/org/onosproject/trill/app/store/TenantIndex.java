package org.onosproject.trill.app.store;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.Tenants;

/** The tenants of one version of the configuration. They are decoded once, when first needed. */
public final class TenantIndex {
    private final long version;
    private final Supplier<Map<String, TenantRecord>> records;
    private final Supplier<Map<Label, String>> names = Suppliers.memoize(this::nameLabels);

    private final Supplier<SwitchNames> switches;

    public TenantIndex(StoredConfig stored) {
        switches = Suppliers.memoize(() -> SwitchNames.of(stored));
        version = stored.version();
        records = Suppliers.memoize(() -> Collections.unmodifiableMap(Tenants.records(stored)));
    }

    public long version() {
        return version;
    }

    /** The names by which tenants may give their switches. */
    public SwitchNames switches() {
        return switches.get();
    }

    /** By name, in the order of the names. */
    public Map<String, TenantRecord> records() {
        return records.get();
    }

    /** The names of the tenants that are in force, by label. */
    public Map<Label, String> names() {
        return names.get();
    }

    private Map<Label, String> nameLabels() {
        return inForce(records().keySet()).stream()
                .collect(toImmutableMap(tenant -> requireNonNull(tenant.label()), Tenant::name));
    }

    public List<Tenant> inForce(Set<String> wanted) {
        return wanted.stream()
                .map(records()::get)
                .filter(Objects::nonNull)
                .map(TenantRecord::inForce)
                .filter(Objects::nonNull)
                .collect(toImmutableList());
    }
}
