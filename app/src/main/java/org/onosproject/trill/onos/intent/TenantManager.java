package org.onosproject.trill.onos.intent;

import static org.onlab.util.Tools.groupedThreads;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantView;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers for the tenants on this node. */
@Component(immediate = true, service = TenantService.class)
public final class TenantManager implements TenantService {
    private static final Logger LOG = LoggerFactory.getLogger(TenantManager.class);
    private static final long RETRY_MILLIS = 100;
    private static final long WATCH_SECONDS = 2;

    @Reference TrillService trill;

    private TenantStates states;
    private ScheduledExecutorService timer;

    /** Runs until stopped, so nobody waits for the future of the task. */
    @Activate
    @SuppressWarnings("FutureReturnValueIgnored")
    void activate() {
        states = new TenantStates(trill);
        timer =
                Executors.newSingleThreadScheduledExecutor(
                        groupedThreads("onos/trill", "tenants", LOG));
        timer.scheduleWithFixedDelay(this::watch, WATCH_SECONDS, WATCH_SECONDS, TimeUnit.SECONDS);
    }

    @Deactivate
    void deactivate() {
        timer.shutdownNow();
    }

    @Override
    public Page<TenantView> tenants(Query query) {
        List<TenantView> all =
                List.copyOf(states.judge(record -> TenantStates.passes(record, query)).values());
        return new Page<>(
                states.complete(Page.of(all, query, Function.identity()).items()), all.size());
    }

    @Override
    public Optional<TenantView> tenant(String name) {
        Map<String, TenantView> found =
                states.judge(record -> record.request().name().equals(name));
        return states.complete(List.copyOf(found.values())).stream().findAny();
    }

    @Override
    public Map<String, IntentState> states() {
        return ImmutableMap.copyOf(
                Maps.transformValues(states.judge(record -> true), TenantView::state));
    }

    @Override
    public CompletableFuture<Optional<TenantView>> whenSettled(String name, Duration timeout) {
        return settle(name, System.nanoTime() + timeout.toNanos());
    }

    private CompletableFuture<Optional<TenantView>> settle(String name, long deadline) {
        boolean late = System.nanoTime() - deadline >= 0;
        try {
            Optional<TenantView> tenant = tenant(name);
            if (late || tenant.isEmpty() || tenant.get().state() != IntentState.INSTALLING) {
                return CompletableFuture.completedFuture(tenant);
            }
        } catch (UnavailableException e) {
            // The wait lasts through a change of leader.
            if (late) {
                return CompletableFuture.failedFuture(e);
            }
        }
        // Not on our own timer, whose end would leave the caller waiting for ever.
        return CompletableFuture.completedFuture(name)
                .thenComposeAsync(
                        same -> settle(same, deadline),
                        CompletableFuture.delayedExecutor(RETRY_MILLIS, TimeUnit.MILLISECONDS));
    }

    /** Sees each confirmation go by, so that this node knows of it even if nobody asks here. */
    private void watch() {
        try {
            states.judge(record -> true);
        } catch (RuntimeException e) {
            LOG.debug("Cannot read the tenants now", e);
        }
    }
}
