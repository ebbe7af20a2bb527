package org.onosproject.trill.web;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantReader;

/** The tenants that one request adds, replaces or removes. */
final class TenantBatch {
    final List<Tenant> requests = new ArrayList<>();

    /** The names of the requests, and of the tenants to remove. */
    final Set<String> names = new LinkedHashSet<>();

    private TenantBatch() {}

    /** Reads an object of tenants by name. The field records its errors. */
    static TenantBatch read(Field tenants, boolean nullRemoves) {
        TenantBatch batch = new TenantBatch();
        tenants.entries(Tenant::checkName)
                .forEach(
                        (name, tenant) -> {
                            batch.names.add(name);
                            if (!nullRemoves || !tenant.isNull()) {
                                batch.requests.add(TenantReader.read(name, tenant));
                            }
                        });
        return batch;
    }
}
