package org.onosproject.trill.app.leader;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.view.CounterSummary;
import org.onosproject.trill.api.view.Histogram;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortCounters;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantCounters;
import org.onosproject.trill.api.view.TrunkCounters;
import org.onosproject.trill.app.cluster.CallHandlers;
import org.onosproject.trill.app.cluster.CounterReport;
import org.onosproject.trill.app.cluster.ImmutableCounterReport;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.counters.CounterService;
import org.onosproject.trill.app.counters.CounterViews;
import org.onosproject.trill.core.campus.NamedPort;
import org.onosproject.trill.core.plan.Reading;

/**
 * The leader's side of the calls for counters. The event loop only lists ports and explains drops.
 * The totals are read beside it.
 */
final class CounterAnswers {
    private static final long SLOW_PATH_INTERVAL = 2000;

    private final LeaderEventLoop loop;
    private final CounterService counters;

    /** The switches whose last report of the slow path had rates, which the next must end. */
    private Set<DeviceId> reported = Set.of();

    private CounterAnswers(LeaderEventLoop loop, CounterService counters) {
        this.loop = loop;
        this.counters = counters;
    }

    /** Answers the calls, and reports what the slow path has done, until the term ends. */
    @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail.
    static void serve(
            CallHandlers calls, LeaderEventLoop loop, CounterService counters, Threads threads) {
        CounterAnswers answers = new CounterAnswers(loop, counters);
        calls.on(LeaderCall.PORT_COUNTERS, query -> answers.ports(query, false));
        calls.on(LeaderCall.PORT_DROPS, query -> answers.ports(query, true));
        calls.on(LeaderCall.TRUNK_COUNTERS, answers::trunks);
        calls.on(LeaderCall.TENANT_COUNTERS, answers::tenants);
        calls.on(LeaderCall.COUNTER_SUMMARY, answers::summary);
        calls.on(
                LeaderCall.EXPLAIN_DROPS,
                places -> loop.query(state -> Maps.toMap(places, state.campus.counted()::explain)));
        TaskQueue queue = threads.queue(Threads.Pool.IO);
        queue.after(
                SLOW_PATH_INTERVAL,
                () -> queue.repeat(SLOW_PATH_INTERVAL, () -> answers.reportSlowPath(queue)));
        loop.ended().thenRun(queue::close);
    }

    private CompletableFuture<Page<PortCounters>> ports(Query query, boolean onlyDrops) {
        return read(
                state -> {
                    List<NamedPort> ports = state.campus.counted().ports(query);
                    return views -> views.ports(ports, query, onlyDrops);
                });
    }

    private CompletableFuture<Page<TrunkCounters>> trunks(Query query) {
        return read(
                state -> {
                    List<List<NamedPort>> trunks = state.campus.counted().trunks(query);
                    return views -> views.trunks(trunks, query);
                });
    }

    private CompletableFuture<Page<TenantCounters>> tenants(Query query) {
        return read(
                state -> {
                    Catalog catalog = state.catalog();
                    List<NamedPort> ports = state.campus.counted().ports(Query.all());
                    return views -> views.tenants(catalog, ports, query);
                });
    }

    private CompletableFuture<CounterSummary> summary(int most) {
        return read(
                state -> {
                    Catalog catalog = state.catalog();
                    List<NamedPort> ports = state.campus.counted().ports(Query.all());
                    List<List<NamedPort>> trunks = state.campus.counted().trunks(Query.all());
                    Histogram confirm = state.switches.timeToConfirm();
                    Histogram repair = state.switches.timeToRepair();
                    return views ->
                            views.summary(catalog, ports, trunks, most)
                                    .withTimeToConfirm(confirm)
                                    .withTimeToRepair(repair);
                });
    }

    /** The query copies what it needs of the campus, and gives what is then to read the totals. */
    private <T> CompletableFuture<T> read(
            Function<LeaderStateView, Function<CounterViews, T>> query) {
        return loop.query(query).thenCompose(counters::read);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The queue logs what the task throws.
    private void reportSlowPath(TaskQueue queue) {
        try {
            loop.query(state -> state.campus.counted().takeSlowPathCounts(SLOW_PATH_INTERVAL))
                    .thenAccept(counts -> queue.execute(() -> publish(counts)));
        } catch (UnavailableException busy) {
            // Operators' queries come first, and the counts wait for the next time.
        }
    }

    private void publish(Map<DeviceId, List<Reading>> counts) {
        for (DeviceId device : Sets.union(counts.keySet(), reported)) {
            counters.publish(
                    ImmutableCounterReport.builder()
                            .device(device)
                            .source(CounterReport.Source.SLOW_PATH)
                            .complete(true)
                            .readings(counts.getOrDefault(device, List.of()))
                            .build());
        }
        reported = counts.keySet();
    }
}
