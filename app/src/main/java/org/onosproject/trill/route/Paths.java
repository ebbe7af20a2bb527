package org.onosproject.trill.route;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.PortNumber;

/** All equal-cost shortest paths between the RBridges of a graph, and their alternates. */
public final class Paths {
    /** Each alternate costs a bucket in the switch, and a third would cover a third failure. */
    private static final int MAX_ALTERNATES = 2;

    private final Graph graph;

    /** Symmetric, because costs are. */
    private final long[][] distance;

    public Paths(Graph graph) {
        this.graph = graph;
        ShortestPathFirst search = new ShortestPathFirst(graph, arc -> true);
        distance = new long[graph.size()][];
        Arrays.setAll(distance, search::from);
    }

    public long distance(int from, int egress) {
        return distance[egress][from];
    }

    /** The first arcs of all shortest paths, in port order. None to itself or to another part. */
    public List<Arc> nextHops(int from, int egress) {
        long[] toEgress = distance[egress];
        List<Arc> hops = new ArrayList<>();
        for (Arc arc : graph.arcs(from)) {
            if (arc.cost() + toEgress[arc.to()] == toEgress[from]) {
                hops.add(arc);
            }
        }
        return hops;
    }

    /**
     * Neighbours on other ports whose own shortest paths do not come back here, best first. Ties go
     * to the lowest system ID, so that the neighbours of a dead RBridge hand its frames to one of
     * them and not round a circle.
     */
    public List<Arc> alternates(int from, int egress, List<Arc> nextHops) {
        long[] toEgress = distance[egress];

        List<Arc> found = new ArrayList<>();
        for (Arc arc : graph.arcs(from)) {
            long cost = arc.cost() + toEgress[arc.to()];
            if (cost != toEgress[from]
                    && avoids(arc.to(), from, egress)
                    && cost / Graph.SINGLE_TAG == toEgress[from] / Graph.SINGLE_TAG
                    && !usesPort(nextHops, arc.port())) {
                found.add(arc);
            }
        }
        found.sort(
                Comparator.<Arc>comparingLong(arc -> arc.cost() + toEgress[arc.to()])
                        .thenComparingInt(Arc::to));
        List<Arc> best = new ArrayList<>();
        for (Arc arc : found) {
            if (best.size() < MAX_ALTERNATES && !usesPort(best, arc.port())) {
                best.add(arc);
            }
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

    /** The arc by which all of an RBridge's frames for the egress leave, if there is just one. */
    @Nullable Arc onlyNextHop(int from, int egress) {
        long[] toEgress = distance[egress];
        Arc only = null;
        for (Arc arc : graph.arcs(from)) {
            if (arc.cost() + toEgress[arc.to()] == toEgress[from]) {
                if (only != null) {
                    return null;
                }
                only = arc;
            }
        }
        return only;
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
