package org.onosproject.trill.core.route;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The tree of one number, in every part of the campus (RFC 6325 section 4.5.1). A LAN's pseudonode
 * is folded away: its children hang from one port of its parent.
 */
public final class DistributionTree {
    /** In {@link #reversePorts}: that RBridge's frames are not accepted. */
    static final long NO_PORT = -1;

    private static final int ABSENT = -1;

    private final Graph graph;
    private final int number;
    private final @Nullable Arc[] uplinks;
    private final int[] roots;

    /** The RBridges of the tree, each after its parent. */
    private final int[] downwards;

    DistributionTree(Graph graph, int number, int[] sources) {
        this.graph = graph;
        this.number = number;
        BitSet entrances = entrances(sources);
        long[] distance =
                new ShortestPathFirst(graph, arc -> arc.carriesLabels() || entrances.get(arc.to()))
                        .from(sources);
        downwards = byDistance(distance);
        uplinks = new Arc[graph.size()];
        roots = new int[graph.size()];
        Arrays.fill(roots, ABSENT);
        for (int index : downwards) {
            if (distance[index] == 0) {
                roots[index] = index;
            } else {
                Arc uplink = chooseParent(index, distance, entrances.get(index));
                uplinks[index] = uplink;
                roots[index] = roots[uplink.to()];
            }
        }
    }

    public int number() {
        return number;
    }

    /** The root in an RBridge's part, if that part has this tree. */
    public Optional<Node> root(int index) {
        return roots[index] == ABSENT ? Optional.empty() : Optional.of(graph.node(roots[index]));
    }

    /** The arc to an RBridge's parent. */
    public @Nullable Arc uplink(int index) {
        return uplinks[index];
    }

    /** For each ingress RBridge, the number of the port on which its frames reach this one. */
    public long[] reversePorts(int at) {
        long[] ports = new long[graph.size()];
        Arrays.fill(ports, NO_PORT);
        Arc up = uplinks[at];
        for (int index : downwards) {
            Arc uplink = uplinks[index];
            if (index == at || roots[index] != roots[at]) {
                continue;
            }
            if (uplink == null) {
                ports[index] = requireNonNull(up).port().toLong();
            } else {
                ports[index] = uplink.to() == at ? uplink.farPort().toLong() : ports[uplink.to()];
            }
        }
        return ports;
    }

    /**
     * The RBridges whose way to the root differs from that in an earlier tree of the same nodes.
     */
    public BitSet movedSince(DistributionTree earlier) {
        BitSet moved = new BitSet();
        for (int index = 0; index < roots.length; index++) {
            moved.set(index, roots[index] != earlier.roots[index]);
        }
        for (int index : downwards) {
            Arc uplink = uplinks[index];
            if (uplink != null
                    && (moved.get(uplink.to()) || !uplink.equals(earlier.uplinks[index]))) {
                moved.set(index);
            }
        }
        return moved;
    }

    /**
     * The one RBridge by which the tree enters each region that single-tag RBridges cut off. With
     * two entrances, a labelled frame would have to leave the region to cross it.
     */
    private BitSet entrances(int[] sources) {
        BitSet entered = new BitSet();
        BitSet entrances = new BitSet();
        for (int index : byDistance(new ShortestPathFirst(graph, arc -> true).from(sources))) {
            if (!entered.get(graph.labelledPart(index))) {
                entered.set(graph.labelledPart(index));
                entrances.set(index);
            }
        }
        return entrances;
    }

    private static int[] byDistance(long[] distance) {
        return IntStream.range(0, distance.length)
                .filter(index -> distance[index] != ShortestPathFirst.UNREACHABLE)
                .boxed()
                .sorted(comparingLong(index -> distance[index]))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private Arc chooseParent(int child, long[] distance, boolean entrance) {
        List<Arc> shortest = new ArrayList<>();
        // Parallel cables count as one parent; the first in port order stands for them.
        Map<Long, Arc> parents = new TreeMap<>();
        for (Arc arc : graph.arcs(child)) {
            if (distance[arc.to()] + arc.cost() == distance[child]
                    && (entrance || arc.carriesLabels())) {
                shortest.add(arc);
                parents.putIfAbsent(graph.isisId(arc), arc);
            }
        }
        Arc parent = pick(new ArrayList<>(parents.values()));
        if (parent.lan() == Arc.NO_LAN) {
            return parent;
        }
        // What remains are the possible parents of the pseudonode, which are the same for each of
        // its children.
        shortest.removeIf(arc -> arc.lan() != parent.lan());
        return pick(shortest);
    }

    private Arc pick(List<Arc> parents) {
        return parents.get(graph.profile().parentIndex(number, parents.size()));
    }
}
