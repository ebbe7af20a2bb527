package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableMap.toImmutableMap;

import com.google.common.collect.ImmutableMap;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.route.Graph;

/** The foreign RBridges that serve a range of labels. It never changes, so the labels share it. */
final class ForeignMembers {
    /** It refers to no graph, so a label without foreign members keeps no old graph alive. */
    static final ForeignMembers NONE = new ForeignMembers(null, new BitSet());

    private final @Nullable Graph graph;
    private final BitSet indexes;
    private @Nullable ImmutableMap<DeviceId, Nickname> nicknames;

    private ForeignMembers(@Nullable Graph graph, BitSet indexes) {
        this.graph = graph;
        this.indexes = indexes;
    }

    /** The same, with one RBridge of a graph added or taken out. */
    ForeignMembers toggle(Graph of, int index) {
        BitSet next = (BitSet) indexes.clone();
        next.flip(index);
        return next.isEmpty() ? NONE : new ForeignMembers(of, next);
    }

    boolean isEmpty() {
        return indexes.isEmpty();
    }

    IntStream indexes() {
        return indexes.stream();
    }

    boolean includesAny(BitSet others) {
        return indexes.intersects(others);
    }

    boolean hasSameIndexes(ForeignMembers other) {
        return indexes.equals(other.indexes);
    }

    /** In order of system ID. Unlike the indexes, these can be compared across any two graphs. */
    ImmutableMap<DeviceId, Nickname> nicknames() {
        if (graph == null) {
            return ImmutableMap.of();
        }
        Graph of = graph;
        if (nicknames == null) {
            nicknames =
                    indexes()
                            .boxed()
                            .collect(
                                    toImmutableMap(index -> of.node(index).device(), of::nickname));
        }
        return nicknames;
    }
}
