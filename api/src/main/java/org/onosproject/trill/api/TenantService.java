package org.onosproject.trill.api;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantView;

/**
 * Reads the tenants of the campus. Like {@link TrillService}, it gives the same answers on every
 * node.
 */
public interface TenantService {
    /**
     * Lists the tenants in order of name. The query's label, device, port and metadata filter them.
     */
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

    /**
     * Lists the endpoints in force, by tenant and then in the order of its request. The query's
     * tenant, label, device and port filter them, and so does their own metadata.
     */
    default Page<EndpointView> endpoints(Query query) {
        throw new UnsupportedOperationException("this service lists no endpoints");
    }

    /**
     * Completes when one endpoint is no longer INSTALLING, or else when the time is up. The
     * tenant's other endpoints do not hold it up.
     *
     * @param port as the endpoint gives it, but with its switch's name or ID
     * @return the endpoint, unless the tenant has none on that port
     */
    default CompletableFuture<Optional<EndpointView>> whenSettled(
            String tenant, ConnectPoint port, Duration timeout) {
        throw new UnsupportedOperationException("this service lists no endpoints");
    }
}
