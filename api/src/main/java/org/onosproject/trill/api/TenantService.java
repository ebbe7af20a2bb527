package org.onosproject.trill.api;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantView;

/** The tenants of the campus. Like {@link TrillService}, it answers alike on every node. */
public interface TenantService {
    /** By name. The query's label, device and port filter them. */
    Page<TenantView> tenants(Query query);

    Optional<TenantView> tenant(String name);

    /**
     * Completes when a tenant is no longer INSTALLING, or else when the time is up.
     *
     * @return the tenant, unless there is none of that name
     */
    CompletableFuture<Optional<TenantView>> whenSettled(String name, Duration timeout);
}
