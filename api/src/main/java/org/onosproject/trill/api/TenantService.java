package org.onosproject.trill.api;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantView;

/**
 * Reads the tenants of the campus. Like {@link TrillService}, it gives the same answers on every
 * node.
 */
public interface TenantService {
    /** Lists the tenants in order of name. The query's label, device and port filter them. */
    Page<TenantView> tenants(Query query);

    Optional<TenantView> tenant(String name);

    /** The state of every tenant, by name. This costs much less than reading their views. */
    Map<String, IntentState> states();

    /**
     * Completes when a tenant is no longer INSTALLING, or else when the time is up.
     *
     * @return the tenant, unless there is none of that name
     */
    CompletableFuture<Optional<TenantView>> whenSettled(String name, Duration timeout);
}
