package org.onosproject.trill.app.cluster;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.LeadershipEventListener;
import org.onosproject.cluster.LeadershipService;
import org.onosproject.cluster.NodeId;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Which node leads, by ONOS's leadership service. The winner may try to lead; the record log
 * decides whether it can write.
 */
public final class LeaderElection implements AutoCloseable {
    private static final String TOPIC = "org.onosproject.trill";

    /** A node whose session with the storage has expired must enter the election again. */
    private static final long RENEWAL = 2000;

    private final LeadershipService leadership;
    private final NodeId node;
    private final TaskQueue queue;
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final LeadershipEventListener onEvent;
    private volatile @Nullable NodeId leader;
    private volatile boolean closed;

    public LeaderElection(LeadershipService leadership, NodeId node, Threads threads) {
        this.leadership = leadership;
        this.node = node;
        queue = threads.queue(Threads.Pool.IO);
        Runnable renewSoon = queue.coalescing(this::renew);
        onEvent =
                event -> {
                    if (event.subject().topic().equals(TOPIC)) {
                        renewSoon.run();
                    }
                };
    }

    public void start() {
        leadership.addListener(onEvent);
        queue.repeat(RENEWAL, this::renew);
    }

    /** As last heard. It never blocks. */
    public Optional<NodeId> leader() {
        return Optional.ofNullable(leader);
    }

    /** The listener must not block. */
    public void onChange(Runnable listener) {
        listeners.add(listener);
    }

    public boolean seemsWon() {
        return node.equals(leader);
    }

    /** Asks the storage itself: a node that was paused still has its old answer cached. */
    public boolean isWon() {
        renew();
        return seemsWon();
    }

    private synchronized void renew() {
        if (closed) {
            return;
        }
        NodeId now = leadership.runForLeadership(TOPIC).leaderNodeId();
        if (!Objects.equals(now, leader)) {
            leader = now;
            listeners.forEach(Runnable::run);
        }
    }

    @Override
    public void close() {
        closed = true;
        leadership.removeListener(onEvent);
        queue.close();
        synchronized (this) {
            leadership.withdraw(TOPIC);
        }
    }
}
