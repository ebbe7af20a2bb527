package org.onosproject.trill.app.agent;

import java.util.ArrayList;
import java.util.List;
import org.onosproject.trill.app.cluster.Lacpdus;
import org.onosproject.trill.app.cluster.SwitchUpdate;
import org.onosproject.trill.app.cluster.UpdateBatch;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.core.plan.PacketOut;

/**
 * Runs on every node. It applies the leader's updates and packet-outs to the switches that this
 * node is the master of.
 */
public final class SwitchAgent implements AutoCloseable {
    /** Batches of packet-outs that may wait to be sent. Later ones are dropped. */
    private static final int MAX_PACKET_OUT_BATCHES = 1024;

    private final SessionManager sessions;
    private final TermFence fence;
    private final LacpSender lacp;
    private final TaskQueue packetOuts;

    public SwitchAgent(Threads threads, SessionManager sessions, TermFence fence, LacpSender lacp) {
        this.lacp = lacp;
        this.sessions = sessions;
        this.fence = fence;
        packetOuts = threads.queue(Threads.Pool.IO);
    }

    /** It does not block. */
    public void receive(UpdateBatch batch) {
        if (!fence.admits(batch.term())) {
            return;
        }
        for (SwitchUpdate update : batch.updates()) {
            sessions.of(update.update().device())
                    .ifPresent(session -> session.applyUpdate(batch.term(), update));
        }
        List<PacketOut> lacpdus = new ArrayList<>();
        List<PacketOut> others = new ArrayList<>();
        batch.frames().forEach(frame -> (Lacpdus.isLacpdu(frame) ? lacpdus : others).add(frame));
        if (batch.keepalives() != null || !lacpdus.isEmpty()) {
            lacp.receive(batch.term(), batch.keepalives(), lacpdus);
        }
        if (!others.isEmpty() && packetOuts.backlog() < MAX_PACKET_OUT_BATCHES) {
            packetOuts.execute(() -> others.forEach(this::emit));
        }
    }

    private void emit(PacketOut frame) {
        sessions.of(frame.port().deviceId()).ifPresent(session -> session.emit(frame));
    }

    @Override
    public void close() {
        packetOuts.close();
    }
}
