package org.onosproject.trill.api;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.onosproject.event.ListenerService;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.TenantHealth;

/**
 * What can be read about a campus beside its {@link CampusViews}: its log, its settings and its
 * switches.
 */
public interface CampusMonitor extends ListenerService<TrillEvent, TrillListener> {
    /** The latest entries of the event log, oldest first. */
    List<EventView> events();

    /** Each switch's rule counts and failures. */
    List<InstallationView> installations();

    /** Whether the frames of these tenants get through, by name. Unknown names are left out. */
    default Map<String, TenantHealth> health(Set<String> tenants) {
        return Map.of();
    }

    /** The last configuration that any node has acknowledged. */
    StoredConfig config();

    /**
     * A dry run: what this configuration would change. It is checked as if it were to be stored.
     */
    Preview preview(StoredConfig candidate);

    /**
     * Completes when the campus has converged on a version of the configuration, or else when the
     * time is up, with what is still awaited. It lasts through a change of leader.
     */
    CompletableFuture<Confirmation> whenConfirmed(long version, Duration timeout);
}
