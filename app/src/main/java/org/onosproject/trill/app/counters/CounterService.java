package org.onosproject.trill.app.counters;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.net.device.DeviceService;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.app.cluster.Channels;
import org.onosproject.trill.app.cluster.CounterReport;
import org.onosproject.trill.app.cluster.ImmutablePuntBatch;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.core.campus.Drops;

/** Feeds this node's totals from the masters' reports and from ONOS's polls of the ports. */
public final class CounterService implements DeviceListener, AutoCloseable {
    private static final long EXPLAIN_INTERVAL = 500;
    private static final long PRUNE_INTERVAL = 30_000;

    /** The most places that the leader's event loop explains in one query. */
    private static final int MAX_EXPLAINED = 512;

    /**
     * Reports and polls that may wait. Later ones are dropped, and the next repeat their totals.
     */
    private static final int MAX_BACKLOG = 4096;

    private final NodeId node;
    private final DeviceService devices;
    private final Channels channels;
    private final LeaderRpc leader;
    private final Ledger ledger;
    private final TaskQueue queue;
    private boolean explaining;

    public CounterService(
            NodeId node,
            Threads threads,
            DeviceService devices,
            ConfigStore config,
            Channels channels,
            LeaderRpc leader) {
        this.node = node;
        this.devices = devices;
        this.channels = channels;
        this.leader = leader;
        ledger =
                new Ledger(
                        () -> config.known().map(DesiredState::catalog).orElse(Catalog.empty()),
                        threads::wallTime);
        queue = threads.queue(Threads.Pool.IO);
    }

    public void start() {
        channels.counters.listen(report -> offer(now -> take(report, now)));
        devices.addListener(this);
        queue.repeat(EXPLAIN_INTERVAL, this::explain);
        queue.repeat(PRUNE_INTERVAL, ledger::prune);
    }

    /** Gives a report to every node. */
    public void publish(CounterReport report) {
        channels.counters.sendToAll(report);
    }

    /** Reads the totals, off the caller's thread. */
    public <T> CompletableFuture<T> read(Function<CounterViews, T> reader) {
        return CompletableFuture.supplyAsync(() -> reader.apply(new CounterViews(ledger)), queue);
    }

    private void offer(LongConsumer task) {
        long now = ledger.now();
        if (queue.backlog() < MAX_BACKLOG) {
            queue.execute(() -> task.accept(now));
        }
    }

    private void take(CounterReport report, long now) {
        List<Drops> drops = ledger.take(report, now);
        if (!drops.isEmpty()) {
            // The status has these too. A node that does not lead ignores them.
            channels.punts.send(node, ImmutablePuntBatch.of(List.of(), drops));
        }
    }

    /** ONOS copies each poll of the ports to every node. */
    @Override
    public void event(DeviceEvent event) {
        if (event.type() == DeviceEvent.Type.PORT_STATS_UPDATED) {
            DeviceId device = event.subject().id();
            offer(
                    now ->
                            ledger.take(
                                    device,
                                    devices.getPortStatistics(device),
                                    devices.getPorts(device),
                                    now));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The losses wait for the next try.
    private void explain() {
        List<Endpoint> places = explaining ? List.of() : ledger.losses.first(MAX_EXPLAINED);
        if (!places.isEmpty()) {
            explaining = true;
            leader.send(LeaderCall.EXPLAIN_DROPS, places)
                    .whenCompleteAsync(
                            (refusals, failure) -> {
                                explaining = false;
                                if (failure == null) {
                                    ledger.explained(refusals);
                                }
                            },
                            queue);
        }
    }

    @Override
    public void close() {
        devices.removeListener(this);
        queue.close();
    }
}
