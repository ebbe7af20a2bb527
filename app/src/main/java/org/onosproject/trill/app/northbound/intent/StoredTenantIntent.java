package org.onosproject.trill.app.northbound.intent;

import java.util.List;
import org.onosproject.net.intent.Intent;
import org.onosproject.trill.api.TenantIntent;

/** What a tenant intent compiles to: its request is stored, and the switches are to confirm it. */
final class StoredTenantIntent extends Intent {
    StoredTenantIntent(TenantIntent intent) {
        super(intent.appId(), intent.key(), List.of(), intent.priority(), null);
    }

    @Override
    public boolean isInstallable() {
        return true;
    }
}
