package org.onosproject.trill.app.compat;

import com.google.common.base.Throwables;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.ThreadPools;
import org.onosproject.trill.app.concurrent.Threads;
import org.ops4j.pax.web.service.spi.WebEvent;
import org.ops4j.pax.web.service.spi.WebListener;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Restarts the web bundles that Jetty loses when a node restarts with Karaf's cache kept.
 *
 * <p>Pax Web then deploys the web bundles on three threads at once. They share one login service,
 * which has no identity service yet. Each bundle that sees none makes its own, and Jetty refuses
 * all but the first. Pax Web never tries again. A refused bundle can also keep the whole server
 * from starting, so this restarts every bundle that has failed for that cause, and ours for any.
 *
 * <p>Pax Web tells a new listener the last event of each bundle, so no failure comes too early.
 */
@Component(immediate = true, service = WebListener.class)
@Workaround(versions = "2.5 to 2.7")
public final class FailedWebBundles implements WebListener {
    static final int MAX_RESTARTS = 5;

    private static final Logger LOG = LoggerFactory.getLogger(FailedWebBundles.class);
    private static final String OUR_PATH = "/onos/trill";
    private static final String LOST_RACE = "LoginService has different IdentityService";

    /** The wait before a restart. It doubles with each restart of a bundle. */
    private static final long FIRST_DELAY_MILLIS = 1000;

    private final Set<Bundle> failed = new LinkedHashSet<>();

    /** How often each bundle has been restarted since it was last deployed. */
    private final Multiset<Bundle> restarts = HashMultiset.create();

    private ThreadPools pools;
    private TaskQueue queue;

    @Activate
    void activate() {
        pools = new ThreadPools();
        start(pools);
    }

    void start(Threads threads) {
        queue = threads.queue(Threads.Pool.IO);
    }

    @Deactivate
    void deactivate() {
        queue.close();
        pools.close();
    }

    /** Pax Web waits for this call, and a restart waits for Pax Web, so the queue does the work. */
    @Override
    public void webEvent(WebEvent event) {
        queue.execute(() -> record(event));
    }

    private void record(WebEvent event) {
        Bundle bundle = event.getBundle();
        failed.remove(bundle);
        if (event.getType() == WebEvent.DEPLOYED) {
            restarts.setCount(bundle, 0);
        } else if (event.getType() == WebEvent.FAILED && needsRestart(event)) {
            if (restarts.count(bundle) < MAX_RESTARTS) {
                failed.add(bundle);
                queue.after(FIRST_DELAY_MILLIS << restarts.count(bundle), this::restartFailed);
            } else {
                LOG.error(
                        "Jetty does not serve {} after {} restarts. Remove the cause, and run: bundle:restart {}",
                        event.getContextPath(),
                        MAX_RESTARTS,
                        bundle.getSymbolicName(),
                        event.getCause());
            }
        }
    }

    /** A restart overlaps other deployments too, and can fail in other ways. */
    private boolean needsRestart(WebEvent failure) {
        Throwable cause = failure.getCause();
        return OUR_PATH.equals(failure.getContextPath())
                || restarts.contains(failure.getBundle())
                || (cause != null && Throwables.getStackTraceAsString(cause).contains(LOST_RACE));
    }

    /** Stops them all before it starts any, because one that has failed can fail the next again. */
    private void restartFailed() {
        List<Bundle> bundles = new ArrayList<>(failed);
        failed.clear();
        bundles.removeIf(bundle -> bundle.getState() != Bundle.ACTIVE);
        for (Bundle bundle : bundles) {
            LOG.warn("Restarting {}, which Jetty has failed to deploy", bundle.getSymbolicName());
            restarts.add(bundle);
            try {
                bundle.stop(Bundle.STOP_TRANSIENT);
            } catch (BundleException | IllegalStateException e) {
                LOG.error("Cannot stop {}", bundle.getSymbolicName(), e);
            }
        }
        for (Bundle bundle : bundles) {
            try {
                bundle.start(Bundle.START_TRANSIENT);
            } catch (BundleException | IllegalStateException e) {
                LOG.error("Cannot start {}", bundle.getSymbolicName(), e);
            }
        }
    }
}
