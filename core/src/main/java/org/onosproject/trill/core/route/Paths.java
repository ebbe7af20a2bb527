package org.onosproject.trill.core.route;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.onosproject.net.PortNumber;

/** All equal-cost shortest paths between the RBridges of a graph, and their alternates. */
public final class Paths {
    /**
     * The most alternates of a route. Each costs a bucket in the switch, and a third would help
     * only after three failures.
     */
    private static final int MAX_ALTERNATES = 2;

    private final Graph graph;

    /** The least costs, by source and then by egress. */
    private final long[][] bySource;

    /** The same by egress and then by source. It is the same array if costs are symmetric. */
    private final long[][] distance;

    /**
     * By RBridge, then by 64 of its arcs, then by egress: a bit for each arc that is a next hop.
     */
    private final long[][][] nextHops;

    private final Deliveries deliveries;

    public Paths(Graph graph) {
        this.graph = graph;
        bySource = search(graph);
        distance = graph.symmetric() ? bySource : transpose(bySource);
        nextHops = new long[graph.size()][][];
        Arrays.setAll(nextHops, this::findNextHops);
        deliveries = new Deliveries(graph, this);
    }

    /** The least cost, or {@link Graph#UNREACHABLE}. */
    public long distance(int from, int egress) {
        return distance[egress][from];
    }

    /**
     * Whether every flow of a VLAN, or of a fine-grained label, arrives on the shortest paths
     * between two RBridges of one {@link Graph#part(int, org.onosproject.trill.api.Label) part}.
     */
    public boolean delivers(int from, int egress, boolean fine) {
        return deliveries.delivers(from, egress, fine);
    }

    /** The RBridges from which that may have changed since an earlier graph. */
    public BitSet deliveryChangedSince(Paths earlier, Renumbering renumbering) {
        return deliveries.changedSince(earlier.deliveries, renumbering);
    }

    /**
     * The first arcs of all shortest paths, in port order, apart from those to an unknown address.
     * None to itself or to another part.
     */
    public List<Arc> nextHops(int from, int egress) {
        List<Arc> hops = new ArrayList<>();
        for (int word = 0; word < nextHops[from].length; word++) {
            for (long bits = nextHops[from][word][egress]; bits != 0; bits &= bits - 1) {
                hops.add(graph.arcs(from).get(word * Long.SIZE + Long.numberOfTrailingZeros(bits)));
            }
        }
        return hops;
    }

    /**
     * Neighbours on other ports whose own shortest paths do not come back here, best first. Ties go
     * to the lowest system ID, so that the neighbours of a dead RBridge hand its frames to one of
     * them and not round a circle.
     */
    public List<Arc> alternates(int from, int egress) {
        List<Arc> best = new ArrayList<>(MAX_ALTERNATES);
        long least = distance(from, egress);
        while (best.size() < MAX_ALTERNATES) {
            Arc next = null;
            for (Arc arc : graph.arcs(from)) {
                if (avoids(arc.to(), from, egress)
                        && isAlternate(from, arc, egress, distance(arc.to(), egress), least)
                        && !usesPort(best, arc.port())
                        && (next == null || isBetter(arc, next, egress))) {
                    next = arc;
                }
            }
            if (next == null) {
                break;
            }
            best.add(next);
        }
        return best;
    }

    /** For each egress, the RBridges whose way to it may differ from that in an earlier graph. */
    public List<BitSet> changedSince(Paths earlier, Renumbering renumbering) {
        return new RouteChanges(this, earlier, renumbering).find();
    }

    Graph graph() {
        return graph;
    }

    /** Each RBridge's least cost. The caller must not change the array. */
    long[] distancesTo(int egress) {
        return distance[egress];
    }

    /** Whether none of an RBridge's shortest paths to the egress passes through another. */
    boolean avoids(int from, int other, int egress) {
        return distance[egress][from] < distance[other][from] + distance[egress][other];
    }

    /** Whether a repair by way of an arc delivers all that an RBridge's own route does. */
    boolean mayRepair(int from, Arc arc, int egress) {
        return !graph.mayLoseFrames()
                || (arc.resolved()
                        && graph.passes(arc.to(), egress)
                        && delivers(arc.to(), egress, false)
                        && !hairpins(arc, egress)
                        && (!delivers(from, egress, true)
                                || (arc.carriesLabels() && delivers(arc.to(), egress, true))));
    }

    /** Whether the arc leads to a switch of ours that may route back onto the same LAN. */
    boolean hairpins(Arc arc, int egress) {
        return arc.lan() != Arc.NO_LAN
                && !graph.node(arc.to()).foreign()
                && usesPort(nextHops(arc.to(), egress), arc.farPort());
    }

    /** The cost of reaching the egress by way of an arc. */
    private long cost(Arc arc, int egress) {
        return arc.cost() + distance[egress][arc.to()];
    }

    boolean hasOneNextHop(int from, int egress) {
        int count = 0;
        for (long[] word : nextHops[from]) {
            count += Long.bitCount(word[egress]);
        }
        return count == 1;
    }

    /**
     * The egresses to which an RBridge has one next hop and no alternate. It takes one arc at a
     * time, so that it reads the distances in the order in which they are stored.
     */
    int[] unprotected(int from) {
        int[] egresses = new int[graph.size()];
        int count = 0;
        for (int egress = 0; egress < egresses.length; egress++) {
            egresses[count] = egress;
            count += hasOneNextHop(from, egress) ? 1 : 0;
        }
        long[] least = bySource[from];
        for (Arc arc : graph.arcs(from)) {
            long[] beyond = bySource[arc.to()];
            long back = beyond[from];
            int kept = 0;
            for (int i = 0; i < count; i++) {
                int egress = egresses[i];
                if (beyond[egress] >= back + least[egress]
                        || !isAlternate(from, arc, egress, beyond[egress], least[egress])) {
                    egresses[kept++] = egress;
                }
            }
            count = kept;
        }
        return Arrays.copyOf(egresses, count);
    }

    /** A path may start or end at an overloaded RBridge, but does not cross one. */
    private static long[][] search(Graph graph) {
        ShortestPathFirst common =
                new ShortestPathFirst(graph, (at, arc) -> graph.passes(at, arc.to()));
        long[][] found = new long[graph.size()][];
        Arrays.setAll(
                found,
                source ->
                        graph.overloaded(source)
                                ? new ShortestPathFirst(
                                                graph,
                                                (at, arc) ->
                                                        graph.passes(at, arc.to())
                                                                || graph.sameRBridge(at, source))
                                        .from(source)
                                : common.from(source));
        return found;
    }

    private static long[][] transpose(long[][] rows) {
        long[][] columns = new long[rows.length][rows.length];
        for (int row = 0; row < rows.length; row++) {
            for (int column = 0; column < rows.length; column++) {
                columns[column][row] = rows[row][column];
            }
        }
        return columns;
    }

    /** The least costs onwards from a neighbour, for a frame that the neighbour did not ingress. */
    private long[] onwards(int from, int neighbour) {
        if (graph.passes(neighbour, from)) {
            return bySource[neighbour];
        }
        long[] own = new long[graph.size()];
        Arrays.setAll(
                own,
                egress ->
                        graph.passes(neighbour, egress)
                                ? bySource[neighbour][egress]
                                : Graph.UNREACHABLE);
        return own;
    }

    /** The inner loop has no branch, so that it runs on vectors. */
    private long[][] findNextHops(int from) {
        List<Arc> arcs = graph.arcs(from);
        long[][] words = new long[(arcs.size() + Long.SIZE - 1) / Long.SIZE][graph.size()];
        long[] least = bySource[from];
        for (int i = 0; i < arcs.size(); i++) {
            if (!arcs.get(i).resolved()) {
                continue;
            }
            long[] beyond = onwards(from, arcs.get(i).to());
            long cost = arcs.get(i).cost();
            long[] word = words[i / Long.SIZE];
            int bit = i % Long.SIZE;
            for (int egress = 0; egress < word.length; egress++) {
                // The excess is never negative, so one less has its sign bit set only if it is
                // zero.
                long excess = cost + beyond[egress] - least[egress];
                word[egress] |= ((excess - 1) >>> (Long.SIZE - 1)) << bit;
            }
        }
        return words;
    }

    /**
     * Whether an arc to a neighbour that {@link #avoids} the RBridge is an alternate.
     *
     * @param beyond the neighbour's distance from the egress
     * @param least the RBridge's own
     */
    private boolean isAlternate(int from, Arc arc, int egress, long beyond, long least) {
        long cost = arc.cost() + beyond;
        return cost != least
                && cost / Graph.SINGLE_TAG == least / Graph.SINGLE_TAG
                && (arc.lan() == Arc.NO_LAN || !usesPort(nextHops(from, egress), arc.port()))
                && mayRepair(from, arc, egress);
    }

    private boolean isBetter(Arc one, Arc other, int egress) {
        long saving = cost(other, egress) - cost(one, egress);
        return saving > 0 || (saving == 0 && one.to() < other.to());
    }

    private static boolean usesPort(List<Arc> arcs, PortNumber port) {
        for (Arc arc : arcs) {
            if (arc.port().toLong() == port.toLong()) {
                return true;
            }
        }
        return false;
    }
}
