package org.onosproject.trill.onos.cluster;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.LeadershipEventListener;
import org.onosproject.cluster.NodeId;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Threads;

/**
 * Who leads, by ONOS's leadership service. It decides who tries; the record log decides who can.
 */
public final class Election implements AutoCloseable {
    private static final String TOPIC = "org.onosproject.trill";

    /** ONOS does not enter a node again whose session with the storage has expired. */
    private static final long RENEWAL = 2000;

    private final Onos onos;
    private final Threads thread = new Threads("election", 1);
    private final Runnable renewSoon = thread.coalescing(this::renew);
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final LeadershipEventListener onEvent =
            event -> {
                if (event.subject().topic().equals(TOPIC)) {
                    renewSoon.run();
                }
            };
    private volatile @Nullable NodeId leader;
    private volatile boolean closed;

    public Election(Onos onos) {
        this.onos = onos;
    }

    public void start() {
        onos.leadership().addListener(onEvent);
        thread.repeat(RENEWAL, this::renew);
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
        return onos.node().equals(leader);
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
        NodeId now = onos.leadership().runForLeadership(TOPIC).leaderNodeId();
        if (!Objects.equals(now, leader)) {
            leader = now;
            listeners.forEach(Runnable::run);
        }
    }

    @Override
    public void close() {
        closed = true;
        onos.leadership().removeListener(onEvent);
        thread.close();
        synchronized (this) {
            onos.leadership().withdraw(TOPIC);
        }
    }
}
