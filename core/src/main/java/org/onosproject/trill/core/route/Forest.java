package org.onosproject.trill.core.route;

import static java.util.Comparator.comparingInt;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.onosproject.trill.api.Label;

/** The distribution trees of a campus. Each part of a partitioned campus has its own roots. */
public final class Forest {
    /** The order of preference for tree roots (RFC 6325 section 4.5). */
    private static final Comparator<Node> ROOT_ORDER =
            comparingInt(Node::treeRootPriority)
                    .thenComparingLong(Node::systemId)
                    .thenComparing(Node::nickname)
                    .reversed();

    private final Graph graph;
    private final List<DistributionTree> trees = new ArrayList<>();
    private final int[] treesInPart;
    private final boolean byFirstTag;

    public Forest(Graph graph, int wanted) {
        this.graph = graph;
        treesInPart = new int[graph.size()];
        byFirstTag =
                graph.profile().labelsLookLikeVlans()
                        && graph.nodes().stream().anyMatch(Node::singleTag);
        Map<Integer, List<Node>> parts =
                graph.nodes().stream()
                        .collect(Collectors.groupingBy(node -> graph.part(indexOf(node))));
        List<List<Node>> roots = new ArrayList<>();
        parts.forEach(
                (part, nodes) -> {
                    List<Node> ranked = rank(nodes);
                    treesInPart[part] = Math.min(wanted, ranked.size());
                    roots.add(ranked);
                });
        for (int number = 1; number <= wanted; number++) {
            int position = number - 1;
            int[] sources =
                    roots.stream()
                            .filter(ranked -> position < ranked.size())
                            .mapToInt(ranked -> indexOf(ranked.get(position)))
                            .toArray();
            trees.add(new DistributionTree(graph, number, sources));
        }
    }

    /** The trees, in order of number. A part with few RBridges is absent from the later ones. */
    public List<DistributionTree> trees() {
        return Collections.unmodifiableList(trees);
    }

    /** The one tree that a label uses in an RBridge's part of the campus. */
    public DistributionTree treeOf(Label label, int index) {
        // A single-tag RBridge has one entry for all of (X.*), so they must share a tree.
        int key = byFirstTag ? label.high() : label.code();
        HashCode hash = Hashing.murmur3_32().hashInt(key);
        return trees.get(Hashing.consistentHash(hash, treesInPart[graph.part(index)]));
    }

    /** Whether every label keeps its tree's number, given an earlier forest of the same nodes. */
    public boolean choosesLike(Forest earlier, int index) {
        return treesInPart[graph.part(index)] == earlier.treesInPart[earlier.graph.part(index)];
    }

    /** The RBridges of one part that may be roots, best first. Never empty. */
    private List<Node> rank(List<Node> part) {
        boolean anyTag = graph.profile().labelsLookLikeVlans();
        // Applies step C of RFC 7172 section 5.1.
        List<Node> fit = prefer(part, node -> anyTag || !node.singleTag());
        List<Node> ranked = prefer(fit, node -> !node.drained());
        ranked.sort(ROOT_ORDER);
        long willing = ranked.stream().filter(node -> node.treeRootPriority() > 0).count();
        return ranked.subList(0, (int) Math.max(1, willing));
    }

    private static List<Node> prefer(List<Node> nodes, Predicate<Node> better) {
        List<Node> kept = new ArrayList<>(nodes);
        if (nodes.stream().anyMatch(better)) {
            kept.removeIf(better.negate());
        }
        return kept;
    }

    private int indexOf(Node node) {
        return graph.indexOf(node.device());
    }
}
