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
    private final Graph graph;
    private final BitSet indexes;
    private @Nullable ImmutableMap<DeviceId, Nickname> nicknames;

    private ForeignMembers(Graph graph, BitSet indexes) {
        this.graph = graph;
        this.indexes = indexes;
    }

    static ForeignMembers none(Graph graph) {
        return new ForeignMembers(graph, new BitSet());
    }

    /** The same, with one RBridge added or taken out. */
    ForeignMembers toggle(int index) {
        BitSet next = (BitSet) indexes.clone();
        next.flip(index);
        return new ForeignMembers(graph, next);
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
        if (nicknames == null) {
            nicknames =
                    indexes()
                            .boxed()
                            .collect(
                                    toImmutableMap(
                                            index -> graph.node(index).device(), graph::nickname));
        }
        return nicknames;
    }
}
