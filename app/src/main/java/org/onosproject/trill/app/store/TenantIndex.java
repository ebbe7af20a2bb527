package org.onosproject.trill.app.store;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;

/** The tenants of one version of the configuration. */
public final class TenantIndex {
    private final Catalog catalog;

    public TenantIndex(Catalog catalog) {
        this.catalog = catalog;
    }

    public long version() {
        return catalog.version();
    }

    public SwitchNames switches() {
        return catalog.switches();
    }

    public Map<String, TenantRecord> records() {
        return catalog.tenants();
    }

    public Map<Label, String> names() {
        return catalog.tenantsByLabel();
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
