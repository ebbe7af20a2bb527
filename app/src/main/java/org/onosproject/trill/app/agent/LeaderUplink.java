package org.onosproject.trill.app.agent;

import java.util.List;
import org.onosproject.cluster.NodeId;
import org.onosproject.trill.app.cluster.Channels;
import org.onosproject.trill.app.cluster.ImmutablePuntBatch;
import org.onosproject.trill.app.cluster.LeaderElection;
import org.onosproject.trill.app.cluster.PuntBatch;
import org.onosproject.trill.app.cluster.PuntQueue;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.core.plan.Punt;

/** Carries the statuses and frames of this node's switches to the leader. */
public final class LeaderUplink implements AutoCloseable {
    private final NodeId node;
    private final LeaderElection election;
    private final Channels channels;
    private final PuntQueue punts = new PuntQueue();

    private final TaskQueue queue;
    private final Runnable relaySoon;

    public LeaderUplink(NodeId node, Threads threads, LeaderElection election, Channels channels) {
        this.node = node;
        this.election = election;
        this.channels = channels;
        queue = threads.queue(Threads.Pool.IO);
        relaySoon = queue.coalescing(this::relay);
    }

    public void send(SwitchStatus status) {
        election.leader().ifPresent(leader -> channels.statuses.send(leader, status));
    }

    public void send(Punt punt) {
        if (election.seemsWon()) {
            channels.punts.send(node, ImmutablePuntBatch.of(List.of(punt), List.of()));
        } else {
            punts.add(punt);
            relaySoon.run();
        }
    }

    private void relay() {
        while (!punts.isEmpty() && !Thread.currentThread().isInterrupted()) {
            PuntBatch batch = ImmutablePuntBatch.of(punts.take(), punts.takeDropped());
            election.leader()
                    .filter(leader -> !leader.equals(node))
                    .ifPresent(leader -> channels.punts.sendAndWait(leader, batch));
        }
    }

    @Override
    public void close() {
        queue.close();
    }
}
