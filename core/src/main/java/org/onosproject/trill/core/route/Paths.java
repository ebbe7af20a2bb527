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

    /** The least cost between each two RBridges. It is symmetric, because costs are. */
    private final long[][] distance;

    /**
     * By RBridge, then by 64 of its arcs, then by egress: a bit for each arc that is a next hop.
     */
    private final long[][][] nextHops;

    public Paths(Graph graph) {
        this.graph = graph;
        ShortestPathFirst search = new ShortestPathFirst(graph, arc -> true);
        distance = new long[graph.size()][];
        Arrays.setAll(distance, search::from);
        nextHops = new long[graph.size()][][];
        Arrays.setAll(nextHops, this::findNextHops);
    }

    public long distance(int from, int egress) {
        return distance[egress][from];
    }

    /** The first arcs of all shortest paths, in port order. None to itself or to another part. */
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
        while (best.size() < MAX_ALTERNATES) {
            Arc next = null;
            for (Arc arc : graph.arcs(from)) {
                if (isAlternate(from, arc, egress)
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

    /**
     * For each egress, the RBridges whose way to it may differ from that in an earlier graph of the
     * same nodes: their own trunks changed, or a cost that they or a neighbour see.
     */
    public List<BitSet> changedSince(Paths earlier) {
        BitSet everyEgress = new BitSet();
        for (int from = 0; from < graph.size(); from++) {
            long[] now = distance[from];
            long[] then = earlier.distance[from];
            List<Arc> arcs = graph.arcs(from);
            if (!arcs.equals(earlier.graph.arcs(from))
                    || arcs.stream().anyMatch(arc -> now[arc.to()] != then[arc.to()])) {
                everyEgress.set(from);
            }
        }
        List<BitSet> changed = new ArrayList<>();
        for (int egress = 0; egress < graph.size(); egress++) {
            BitSet sources = (BitSet) everyEgress.clone();
            for (int from = 0; from < graph.size(); from++) {
                if (distance[egress][from] != earlier.distance[egress][from]) {
                    sources.set(from);
                    graph.arcs(from).forEach(arc -> sources.set(arc.to()));
                }
            }
            changed.add(sources);
        }
        return changed;
    }

    /** Whether none of an RBridge's shortest paths to the egress passes through another. */
    boolean avoids(int from, int other, int egress) {
        return distance[egress][from] < distance[other][from] + distance[egress][other];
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

    boolean hasAlternate(int from, int egress) {
        for (Arc arc : graph.arcs(from)) {
            if (isAlternate(from, arc, egress)) {
                return true;
            }
        }
        return false;
    }

    /** The inner loop has no branch, so that it runs on vectors. */
    private long[][] findNextHops(int from) {
        List<Arc> arcs = graph.arcs(from);
        long[][] words = new long[(arcs.size() + Long.SIZE - 1) / Long.SIZE][graph.size()];
        long[] least = distance[from];
        for (int i = 0; i < arcs.size(); i++) {
            long[] beyond = distance[arcs.get(i).to()];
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

    private boolean isAlternate(int from, Arc arc, int egress) {
        long cost = cost(arc, egress);
        long least = distance[egress][from];
        return cost != least
                && avoids(arc.to(), from, egress)
                && cost / Graph.SINGLE_TAG == least / Graph.SINGLE_TAG
                && (arc.lan() == Arc.NO_LAN || !usesPort(nextHops(from, egress), arc.port()));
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
