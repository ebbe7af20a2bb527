package org.onosproject.trill.app.cluster;

import java.util.List;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.trill.app.concurrent.Threads;

/** The one-way messages between the leader and the other parts of every node. */
public final class Channels implements AutoCloseable {
    /** From the leader to a switch agent. */
    public final Channel<UpdateBatch> updates;

    /** From a switch agent to the leader. */
    public final Channel<SwitchStatus> statuses;

    public final Channel<PuntBatch> punts;

    /** From a switch agent, or from the leader, to every node. */
    public final Channel<CounterReport> counters;

    /** From the leader to every node. */
    public final Channel<ConvergenceStatus> convergence;

    /** From every node to every node. */
    public final Heartbeats heartbeats;

    public Channels(ClusterCommunicationService messaging, NodeId node, Threads threads) {
        updates = new Channel<>(messaging, node, threads, UpdateBatch.class);
        statuses = new Channel<>(messaging, node, threads, SwitchStatus.class);
        punts = new Channel<>(messaging, node, threads, PuntBatch.class);
        counters = new Channel<>(messaging, node, threads, CounterReport.class);
        convergence = new Channel<>(messaging, node, threads, ConvergenceStatus.class);
        heartbeats = new Heartbeats(messaging, node, threads);
    }

    @Override
    public void close() {
        List.of(updates, statuses, punts, counters, convergence).forEach(Channel::close);
        heartbeats.close();
    }
}
