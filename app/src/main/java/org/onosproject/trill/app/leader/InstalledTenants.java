package org.onosproject.trill.app.leader;

import java.util.HashMap;
import java.util.Map;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.TenantRecord;

/**
 * Remembers which requests the switches have been seen to hold, so that a port that bounces does
 * not make its tenants INSTALLING again. Only the event loop may use it.
 */
final class InstalledTenants {
    /** So many removed tenants may be remembered before any is looked for. */
    private static final int SLACK = 1000;

    /** Those seen since the campus last converged. */
    private final Map<String, TenantRecord> seen = new HashMap<>();

    private long convergedVersion;

    InstalledTenants(long convergedVersion) {
        this.convergedVersion = convergedVersion;
    }

    /** The latest version that the campus has ever been seen to converge on. */
    long convergedVersion() {
        return convergedVersion;
    }

    void converged(long version) {
        convergedVersion = version;
        seen.clear();
    }

    boolean contains(TenantRecord record) {
        return record.since() <= convergedVersion
                || record.equals(seen.get(record.request().name()));
    }

    void add(TenantRecord record, Catalog catalog) {
        seen.put(record.request().name(), record);
        if (seen.size() > 2 * catalog.tenants().size() + SLACK) {
            seen.keySet().retainAll(catalog.tenants().keySet());
        }
    }
}
