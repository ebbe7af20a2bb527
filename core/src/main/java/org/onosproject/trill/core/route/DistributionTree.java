package org.onosproject.trill.core.route;

import static java.util.Comparator.comparingLong;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The tree of one number, in every part of the campus (RFC 6325 section 4.5.1). Costs count away
 * from the root (RFC 7780 section 3.5). A LAN's pseudonode is folded away: its children hang from
 * one port of its parent.
 */
public final class DistributionTree {
    /** In {@link #arrivals}: that RBridge's frames are not accepted. */
    public static final int NONE = -1;

    private static final Comparator<Arc> PREFERRED_FIRST =
            comparingLong(Arc::preference).reversed().thenComparingLong(Arc::reverseCost);

    private final Graph graph;
    private final int number;
    private final @Nullable Arc[] uplinks;

    /** The root of each RBridge's part, also if no path leads from there to the RBridge. */
    private final int[] roots;

    /** For VLANs and for fine-grained labels, see {@link #top}. */
    private final int[] tops;

    private final int[] labelledTops;

    /** The RBridges of the tree, each after its parent. */
    private final int[] downwards;

    private final Map<Integer, int[]> knownArrivals = new HashMap<>();

    DistributionTree(Graph graph, int number, int[] sources) {
        this.graph = graph;
        this.number = number;
        BitSet entrances = entrances(sources);
        long[] distance =
                new ShortestPathFirst(graph, (from, arc) -> mayJoin(from, arc.to(), arc, entrances))
                        .from(sources);
        downwards = byDistance(distance);
        uplinks = new Arc[graph.size()];
        int[] byPart = new int[graph.size()];
        Arrays.fill(byPart, NONE);
        Arrays.stream(sources).forEach(source -> byPart[graph.part(source)] = source);
        roots = IntStream.range(0, graph.size()).map(index -> byPart[graph.part(index)]).toArray();
        tops = IntStream.range(0, graph.size()).toArray();
        labelledTops = tops.clone();
        for (int index : downwards) {
            if (distance[index] > 0) {
                Arc uplink = chooseParent(index, distance, entrances);
                uplinks[index] = uplink;
                tops[index] = tops[uplink.to()];
                labelledTops[index] = uplink.carriesLabels() ? labelledTops[uplink.to()] : index;
            }
        }
    }

    public int number() {
        return number;
    }

    /** The root in an RBridge's part, if that part has this tree. */
    public Optional<Node> root(int index) {
        return roots[index] == NONE ? Optional.empty() : Optional.of(graph.node(roots[index]));
    }

    /** The arc to an RBridge's parent. */
    public @Nullable Arc uplink(int index) {
        return uplinks[index];
    }

    /**
     * The RBridge nearest to the root that a flood from this one may reach. A fine-grained label
     * stops at a trunk that does not carry labels.
     */
    public int top(int index, boolean fine) {
        return fine ? labelledTops[index] : tops[index];
    }

    /**
     * For each ingress RBridge, the adjacency from which its frames reach this one, as a place in
     * {@link Graph#adjacencies}.
     */
    public int[] arrivals(int at) {
        int[] arrivals = new int[graph.size()];
        Arrays.fill(arrivals, NONE);
        int below = at;
        for (Arc up = uplinks[at]; up != null; up = uplinks[below]) {
            arrivals[up.to()] =
                    below == at
                            ? graph.position(at, up.port(), up.to())
                            : beyond(at, arrivals[below], below, up, up.to());
            below = up.to();
        }
        for (int index : downwards) {
            Arc up = uplinks[index];
            if (up != null && index != at && arrivals[index] == NONE && tops[index] == tops[at]) {
                arrivals[index] =
                        up.to() == at
                                ? graph.position(at, up.farPort(), index)
                                : beyond(at, arrivals[up.to()], up.to(), up, index);
            }
        }
        return arrivals;
    }

    /**
     * Names the piece of the tree that each RBridge is in, when it is cut at our switches. A flood
     * passes a switch of ours if, and only if, it goes from one piece to another.
     */
    public int[] pieces() {
        int[] pieces = IntStream.range(0, graph.size()).toArray();
        Map<List<Object>, Integer> byParentPort = new HashMap<>();
        for (int index : downwards) {
            Arc up = uplinks[index];
            if (up != null && graph.node(index).foreign()) {
                pieces[index] =
                        graph.node(up.to()).foreign()
                                ? pieces[up.to()]
                                : byParentPort.computeIfAbsent(
                                        List.of(up.to(), up.farPort()), absent -> index);
            }
        }
        return pieces;
    }

    /** The RBridges that are new, or whose way to the root differs from that in an earlier tree. */
    public BitSet movedSince(DistributionTree earlier, Renumbering renumbering) {
        BitSet moved = new BitSet();
        for (int index = 0; index < roots.length; index++) {
            int old = renumbering.former(index);
            if (old == Renumbering.ABSENT) {
                moved.set(index);
                continue;
            }
            Arc uplink = uplinks[index];
            Arc oldUplink = earlier.uplinks[old];
            boolean sameUplink =
                    uplink == null
                            ? oldUplink == null
                            : oldUplink != null && renumbering.same(uplink, oldUplink);
            boolean sameRoot =
                    roots[index] == NONE
                            ? earlier.roots[old] == NONE
                            : earlier.roots[old] != NONE
                                    && renumbering.current(earlier.roots[old]) == roots[index];
            moved.set(index, !sameUplink || !sameRoot);
        }
        for (int index : downwards) {
            Arc uplink = uplinks[index];
            if (uplink != null && moved.get(uplink.to())) {
                moved.set(index);
            }
        }
        return moved;
    }

    /**
     * Whether a flood gets from one RBridge to another. Our switches accept none from an unknown
     * address, and send none back onto the LAN that it came from.
     */
    boolean carries(int from, int to, boolean fine) {
        if (top(from, fine) != top(to, fine)) {
            return false;
        }
        Arc onward = null;
        for (int at = to; at != from; at = onward.to()) {
            Arc in =
                    graph.adjacencies(at)
                            .get(knownArrivals.computeIfAbsent(at, this::arrivals)[from]);
            boolean hairpin = onward != null && onward.farPort().equals(in.port());
            if (!in.resolved() || (hairpin && !graph.node(at).foreign())) {
                return false;
            }
            onward = in;
        }
        return true;
    }

    /**
     * The arrival of frames from the next RBridge along the tree. If that one is on the same LAN as
     * both others, it is heard directly where the one between does not repeat it.
     */
    private int beyond(int at, int arrival, int between, Arc edge, int next) {
        if (edge.lan() == Arc.NO_LAN) {
            return arrival;
        }
        Arc in = graph.adjacencies(at).get(arrival);
        boolean repeats =
                edge.pseudonode() == 0
                        && (graph.node(between).foreign() || graph.node(at).foreign());
        int direct =
                in.lan() == edge.lan() && in.to() == between && !repeats
                        ? graph.position(at, in.port(), next)
                        : NONE;
        return direct < 0 ? arrival : direct;
    }

    /**
     * The one RBridge by which the tree enters each region that single-tag RBridges cut off. With
     * two entrances, a labelled frame would have to leave the region to cross it. A standard tree
     * may enter anywhere.
     */
    private BitSet entrances(int[] sources) {
        BitSet entrances = new BitSet();
        if (graph.standard()) {
            entrances.set(0, graph.size());
            return entrances;
        }
        BitSet entered = new BitSet();
        for (int index :
                byDistance(new ShortestPathFirst(graph, (from, arc) -> true).from(sources))) {
            if (!entered.get(graph.labelledPart(index))) {
                entered.set(graph.labelledPart(index));
                entrances.set(index);
            }
        }
        return entrances;
    }

    /** Whether an arc, of either direction, may join a child to a parent. */
    private boolean mayJoin(int parent, int child, Arc arc, BitSet entrances) {
        return (arc.carriesLabels() || entrances.get(child))
                && graph.passes(parent, child)
                && graph.part(parent) == graph.part(child);
    }

    private static int[] byDistance(long[] distance) {
        return IntStream.range(0, distance.length)
                .filter(index -> distance[index] != Graph.UNREACHABLE)
                .boxed()
                .sorted(comparingLong(index -> distance[index]))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private Arc chooseParent(int child, long[] distance, BitSet entrances) {
        List<Arc> shortest = new ArrayList<>();
        // Parallel cables count as one parent; the first in port order stands for them.
        Map<Long, Arc> parents = new TreeMap<>();
        for (Arc arc : graph.adjacencies(child)) {
            if (distance[arc.to()] + arc.reverseCost() == distance[child]
                    && mayJoin(arc.to(), child, arc, entrances)) {
                shortest.add(arc);
                parents.putIfAbsent(graph.isisId(arc), arc);
            }
        }
        Arc parent = pick(new ArrayList<>(parents.values()));
        if (parent.pseudonode() != 0) {
            // What remains are the possible parents of the pseudonode, which are the same for each
            // of its children.
            shortest.removeIf(arc -> !arc.port().equals(parent.port()));
            return pick(shortest);
        }
        return graph.node(child).foreign() || graph.node(parent.to()).foreign()
                ? preferred(child, parent.to())
                : parent;
    }

    /**
     * The link that both RBridges choose among their parallel ones, whatever it costs (RFC 6325
     * section 4.5.2, check 3).
     */
    private Arc preferred(int child, int parent) {
        return graph.adjacencies(child).stream()
                .filter(arc -> arc.to() == parent && arc.pseudonode() == 0)
                .filter(arc -> arc.reverseCost() < Graph.UNREACHABLE)
                .min(PREFERRED_FIRST)
                .orElseThrow();
    }

    private Arc pick(List<Arc> parents) {
        return parents.get(graph.profile().parentIndex(number, parents.size()));
    }
}
