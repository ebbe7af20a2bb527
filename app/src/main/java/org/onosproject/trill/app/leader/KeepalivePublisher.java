package org.onosproject.trill.app.leader;

import com.google.common.collect.ImmutableSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.onosproject.trill.app.cluster.ImmutableUpdateBatch;
import org.onosproject.trill.app.cluster.Lacpdus;
import org.onosproject.trill.app.cluster.UpdateBatch;
import org.onosproject.trill.core.plan.PacketOut;

/** Gives every node the latest LACPDU of each port that has a partner. */
final class KeepalivePublisher {
    /** For a node that has just started, or has missed a change. */
    private static final long REFRESH = 1000;

    /** For changes that come without a frame, such as the loss of a partner. */
    private static final long LOOK_INTERVAL = 250;

    private final long term;
    private final Supplier<List<PacketOut>> keepalives;
    private final Consumer<UpdateBatch> nodes;
    private Set<PacketOut> published = Set.of();
    private long nextLook;
    private long nextRefresh;

    KeepalivePublisher(
            long term, Supplier<List<PacketOut>> keepalives, Consumer<UpdateBatch> nodes) {
        this.term = term;
        this.keepalives = keepalives;
        this.nodes = nodes;
    }

    /** Call it before the frames of a flush go out, so that no node then repeats an older one. */
    void publishIfDue(List<PacketOut> frames, long now) {
        if (now < nextLook
                && frames.stream().filter(Lacpdus::isLacpdu).allMatch(published::contains)) {
            return;
        }
        nextLook = now + LOOK_INTERVAL;
        Set<PacketOut> present = ImmutableSet.copyOf(keepalives.get());
        if (now >= nextRefresh || !present.equals(published)) {
            nextRefresh = now + REFRESH;
            published = present;
            nodes.accept(ImmutableUpdateBatch.builder().term(term).keepalives(present).build());
        }
    }
}
