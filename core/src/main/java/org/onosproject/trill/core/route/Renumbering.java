package org.onosproject.trill.core.route;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BiPredicate;

/**
 * Relates the indexes of a graph to those of an earlier one. They shift when an RBridge joins or
 * leaves.
 */
public final class Renumbering {
    /** The index of an RBridge in the graph that does not have it. */
    public static final int ABSENT = -1;

    private final int[] former;
    private final int[] current;
    private final BitSet joined = new BitSet();
    private final BitSet left = new BitSet();

    /**
     * Pairs the nodes of two graphs by their devices.
     *
     * @param same whether a node may stand for the earlier one. If not, that one counts as having
     *     left, and this one as having joined.
     */
    public Renumbering(Graph graph, Graph earlier, BiPredicate<Node, Node> same) {
        former = new int[graph.size()];
        current = new int[earlier.size()];
        Arrays.fill(former, ABSENT);
        Arrays.fill(current, ABSENT);
        left.set(0, earlier.size());
        int last = ABSENT;
        for (int index = 0; index < graph.size(); index++) {
            int old = earlier.indexOf(graph.node(index).device());
            // Indexes break ties, so the nodes that stay must keep their order.
            if (old > last && same.test(graph.node(index), earlier.node(old))) {
                former[index] = old;
                current[old] = index;
                left.clear(old);
                last = old;
            } else {
                joined.set(index);
            }
        }
    }

    /** Whether every index means what it did. */
    public boolean isIdentity() {
        return joined.isEmpty() && left.isEmpty();
    }

    /** An RBridge's index in the earlier graph, or {@link #ABSENT}. */
    public int former(int index) {
        return former[index];
    }

    /** The index that an RBridge of the earlier graph has now, or {@link #ABSENT}. */
    public int current(int old) {
        return current[old];
    }

    /** The same for several. Those that have left are omitted. */
    public BitSet current(BitSet old) {
        BitSet now = new BitSet();
        old.stream().map(this::current).filter(index -> index != ABSENT).forEach(now::set);
        return now;
    }

    /** The RBridges that the earlier graph does not have. */
    public int[] joined() {
        return joined.stream().toArray();
    }

    /** The RBridges that only the earlier graph has, by their indexes there. */
    public int[] left() {
        return left.stream().toArray();
    }

    /** Whether an arc is an earlier one, apart from the index of the RBridge that it leads to. */
    boolean same(Arc arc, Arc old) {
        return former[arc.to()] == old.to()
                && (arc.to() == old.to() ? arc : ImmutableArc.copyOf(arc).withTo(old.to()))
                        .equals(old);
    }
}
