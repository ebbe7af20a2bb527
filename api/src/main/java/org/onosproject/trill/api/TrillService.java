package org.onosproject.trill.api;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.onosproject.event.ListenerService;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Preview;

/**
 * The campus, as any node of the cluster sees it. The leader answers, so all nodes answer alike.
 * Each call may block, and throws {@link UnavailableException} while there is no leader.
 */
public interface TrillService extends CampusViews, ListenerService<TrillEvent, TrillListener> {
    /** The latest entries of the event log, oldest first. */
    List<EventView> events();

    /** Each switch's rule counts and failures. */
    List<InstallationView> installations();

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
