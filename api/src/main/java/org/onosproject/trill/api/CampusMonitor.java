package org.onosproject.trill.api;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.onosproject.event.ListenerService;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableUsage;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.IsisKeyView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.Usage;
import org.onosproject.trill.api.view.ViewRevisions;

/**
 * Reads what {@link CampusViews} does not cover: the event log, the configuration, and the progress
 * of each switch.
 */
public interface CampusMonitor extends CampusCounters, ListenerService<TrillEvent, TrillListener> {
    /** The entries of the event log, oldest first. It needs the storage, but no leader. */
    List<EventView> events();

    /**
     * Completes when the revisions of the views differ from those that the caller knows, or when
     * the leader is lost or back. If the timeout comes first, it gives the known ones. It holds no
     * thread.
     *
     * @param known is null in the first call, which has no timeout and is answered within a few
     *     seconds
     */
    default CompletableFuture<ViewRevisions> whenViewsChange(
            @Nullable ViewRevisions known, Duration timeout) {
        return failedFuture(
                new UnsupportedOperationException("this service does not follow its views"));
    }

    /** The stored IS-IS keys, in the order of their IDs. It needs the storage, but no leader. */
    default List<IsisKeyView> isisKeys() {
        return List.of();
    }

    /** Each switch's rule counts and failures. */
    List<InstallationView> installations();

    /** Whether the frames of these tenants get through, by name. Unknown names are left out. */
    default Map<String, TenantHealth> health(Set<String> tenants) {
        return Map.of();
    }

    /**
     * Counts the tenants and what they use. It is cheap enough to repeat all the time, because the
     * counts of a large campus's tenants may be up to three minutes old.
     */
    default Usage usage() {
        return ImmutableUsage.builder().build();
    }

    /** The last configuration that any node has acknowledged. */
    StoredConfig config();

    /**
     * Computes what a configuration would change, and changes nothing. The configuration must pass
     * the same checks as one that is stored.
     */
    Preview preview(StoredConfig candidate);

    /**
     * Completes when the campus has converged on a version of the configuration. If the timeout
     * comes first, the result says what the campus still waits for. A change of leader does not end
     * the wait.
     */
    CompletableFuture<Confirmation> whenConfirmed(long version, Duration timeout);
}
