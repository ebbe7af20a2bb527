package org.onosproject.trill.core.route;

import static java.util.Comparator.comparingLong;
import static org.onosproject.trill.core.route.Renumbering.ABSENT;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Which shortest paths of a standard topology lose unicast frames. Such a path leads a fine-grained
 * label to a single-tag RBridge, or needs one of our switches to send to an unknown address, or
 * back onto the LAN that a frame came from.
 */
final class Deliveries {
    private final Graph graph;

    /** By egress, the RBridges whose VLANs may not get there. Empty if the graph loses nothing. */
    private final List<BitSet> lost = new ArrayList<>();

    /** The same for fine-grained labels. */
    private final List<BitSet> labelsLost = new ArrayList<>();

    /** It reads only the distances and the next hops of the paths. */
    Deliveries(Graph graph, Paths paths) {
        this.graph = graph;
        for (int egress = 0; graph.mayLoseFrames() && egress < graph.size(); egress++) {
            follow(paths, egress);
        }
    }

    /** Whether every flow arrives, if the two RBridges are in one part. */
    boolean delivers(int from, int egress, boolean fine) {
        return lost.isEmpty() || !(fine ? labelsLost : lost).get(egress).get(from);
    }

    /** The RBridges for which an answer differs from that in an earlier graph. */
    BitSet changedSince(Deliveries earlier, Renumbering renumbering) {
        BitSet changed = new BitSet();
        if (lost.isEmpty() && earlier.lost.isEmpty()) {
            return changed;
        }
        for (int egress = 0; egress < graph.size(); egress++) {
            int oldEgress = renumbering.former(egress);
            for (int from = 0; oldEgress != ABSENT && from < graph.size(); from++) {
                int old = renumbering.former(from);
                if (old == ABSENT
                        || delivers(from, egress, false) != earlier.delivers(old, oldEgress, false)
                        || delivers(from, egress, true) != earlier.delivers(old, oldEgress, true)) {
                    changed.set(from);
                }
            }
        }
        return changed;
    }

    private void follow(Paths paths, int egress) {
        BitSet vlans = new BitSet();
        BitSet labels = new BitSet();
        IntStream.range(0, graph.size())
                .filter(from -> from != egress)
                .boxed()
                .sorted(comparingLong(from -> paths.distance(from, egress)))
                .forEachOrdered(
                        from -> {
                            List<Arc> hops = paths.nextHops(from, egress);
                            vlans.set(from, hops.isEmpty());
                            for (Arc hop : hops) {
                                if (vlans.get(hop.to()) || paths.hairpins(hop, egress)) {
                                    vlans.set(from);
                                }
                                if (labels.get(hop.to()) || !hop.carriesLabels()) {
                                    labels.set(from);
                                }
                            }
                        });
        labels.or(vlans);
        lost.add(vlans);
        labelsLost.add(labels);
    }
}
