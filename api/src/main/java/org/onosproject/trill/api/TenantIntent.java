package org.onosproject.trill.api;

import com.google.common.base.MoreObjects;
import java.util.List;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.Key;
import org.onosproject.trill.api.config.Tenant;

/**
 * "These endpoints form one isolated network." Submit and withdraw it through {@code
 * IntentService}; {@link TenantService} gives its label, and the reason if it has FAILED.
 *
 * <p>Only on a single ONOS node: the intent store of a cluster can replicate none but ONOS's own
 * classes. There, store the same tenant with {@code admin.changeConfig(stored ->
 * Tenants.put(stored, tenant))}.
 */
public final class TenantIntent extends Intent {
    private final Tenant tenant;

    /** The key follows from the name, so a later intent of the same name replaces this one. */
    public TenantIntent(ApplicationId appId, Tenant tenant) {
        super(appId, key(appId, tenant.name()), List.of(), DEFAULT_INTENT_PRIORITY, null);
        this.tenant = tenant;
    }

    public static Key key(ApplicationId appId, String name) {
        return Key.of("tenant:" + name, appId);
    }

    public Tenant tenant() {
        return tenant;
    }

    @Override
    public String toString() {
        return MoreObjects.toStringHelper(this)
                .add("id", id())
                .add("appId", appId())
                .add("tenant", tenant)
                .toString();
    }
}
