package org.onosproject.trill.app.northbound.intent;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.net.intent.Key;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.TenantRecord;

/** Which tenants have an intent, and under which key. */
final class TenantKeys {
    /**
     * While a single node has no more tenants than this, it gives an intent also to those that were
     * made without one.
     */
    static final int MAX_SHOWN = 1000;

    private final CoreService core;
    private final boolean clustered;
    private final Map<String, ApplicationId> applications = new HashMap<>();

    TenantKeys(CoreService core, boolean clustered) {
        this.core = core;
        this.clustered = clustered;
    }

    /**
     * The application whose intent made the tenant. On a single node, every other tenant counts as
     * ours.
     */
    ApplicationId application(TenantRecord record) {
        return applications.computeIfAbsent(
                Objects.requireNonNullElse(record.owner(), TenantRequest.APPLICATION),
                core::registerApplication);
    }

    Key key(TenantRecord record) {
        return TenantIntent.key(application(record), record.request().name());
    }

    /** Whether withdrawing the intent of this key removes the tenant. */
    boolean owns(Key key, TenantRecord record) {
        return (record.owner() != null || !clustered) && key(record).equals(key);
    }

    boolean showsAll(Catalog catalog) {
        return !clustered && catalog.tenants().size() <= MAX_SHOWN;
    }

    /** Whether the tenant is to get an intent if it has none. */
    boolean needsIntent(TenantRecord record, Catalog catalog) {
        return record.owner() != null || showsAll(catalog);
    }
}
