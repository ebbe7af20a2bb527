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
 * <p>Submit it only while {@link TenantService} is available. In a cluster, ONOS lists a {@code
 * MultiPointToSinglePointIntent} with the same key in its place, so follow it by its key.
 */
public final class TenantIntent extends Intent {
    private final Tenant tenant;
    private final boolean copy;

    /** The key follows from the name, so a later intent of the same name replaces this one. */
    public TenantIntent(ApplicationId appId, Tenant tenant) {
        this(appId, tenant, false);
    }

    private TenantIntent(ApplicationId appId, Tenant tenant, boolean copy) {
        super(appId, key(appId, tenant.name()), List.of(), DEFAULT_INTENT_PRIORITY, null);
        this.tenant = tenant;
        this.copy = copy;
    }

    /** An intent that shows a tenant which is stored already, and asks for no change. */
    public static TenantIntent copyOf(ApplicationId appId, Tenant stored) {
        return new TenantIntent(appId, stored, true);
    }

    public static Key key(ApplicationId appId, String name) {
        return Key.of("tenant:" + name, appId);
    }

    public Tenant tenant() {
        return tenant;
    }

    /** Whether {@link #copyOf} made it. */
    public boolean isCopy() {
        return copy;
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
