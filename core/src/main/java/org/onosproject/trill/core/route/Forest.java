package org.onosproject.trill.core.route;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.onosproject.trill.api.Label;

/** The distribution trees of a campus. Each part of a partitioned campus has its own roots. */
public final class Forest {
    /** A smaller part has so few reverse paths that a new root is not worth postponing. */
    private static final int LARGE_PART = 32;

    private final Graph graph;
    private final List<DistributionTree> trees = new ArrayList<>();
    private final Map<Integer, Part> parts = new HashMap<>();
    private final boolean byFirstTag;

    /**
     * Computes the trees.
     *
     * @param limit the number of trees; in a standard topology, the most that a switch can hold
     * @param incumbents the {@link #incumbents} of an earlier forest, if they are to stay roots
     */
    public Forest(Graph graph, int limit, List<Node> incumbents) {
        this.graph = graph;
        byFirstTag =
                graph.profile().labelsLookLikeVlans()
                        && graph.nodes().stream().anyMatch(Node::singleTag);
        graph.nodes().stream()
                .collect(Collectors.groupingBy(node -> graph.part(indexOf(node))))
                .forEach((part, nodes) -> parts.put(part, new Part(nodes, limit, incumbents)));
        int most = parts.values().stream().mapToInt(part -> part.roots.size()).max().orElse(0);
        for (int number = 1; number <= (graph.standard() ? most : limit); number++) {
            int position = number - 1;
            int[] sources =
                    parts.values().stream()
                            .filter(part -> position < part.roots.size())
                            .mapToInt(part -> indexOf(part.roots.get(position)))
                            .toArray();
            trees.add(new DistributionTree(graph, number, sources));
        }
    }

    /** The trees, in order of number. A part with few RBridges is absent from the later ones. */
    public List<DistributionTree> trees() {
        return Collections.unmodifiableList(trees);
    }

    /**
     * The trees that may carry VLANs, or fine-grained labels, in an RBridge's part. There is at
     * least one if an RBridge of the part has a nickname.
     */
    public List<DistributionTree> treesFor(boolean fine, int index) {
        return part(index).positions(fine).stream().map(trees::get).collect(toImmutableList());
    }

    /** The one tree on which our switches ingress a label, in an RBridge's part of the campus. */
    public DistributionTree treeOf(Label label, int index) {
        // A single-tag RBridge has one entry for all of (X.*), so they must share a tree.
        int key = byFirstTag ? label.high() : label.code();
        HashCode hash = Hashing.murmur3_32().hashInt(key);
        List<Integer> positions = part(index).positions(label.isFine());
        return trees.get(positions.get(Hashing.consistentHash(hash, positions.size())));
    }

    /** Whether every tree that may carry a flood from one RBridge of a part takes it to another. */
    public boolean carries(int from, int to, boolean fine) {
        if (fine
                && part(from).lacksTree
                && (graph.node(from).foreign() || graph.node(to).foreign())) {
            return false;
        }
        return !graph.mayLoseFrames()
                || treesFor(fine, from).stream().allMatch(tree -> tree.carries(from, to, fine));
    }

    /** Whether every label keeps its trees' numbers at an RBridge, which had another index. */
    public boolean choosesLike(int index, Forest earlier, int old) {
        return byFirstTag == earlier.byFirstTag
                && part(index).forVlans.equals(earlier.part(old).forVlans)
                && part(index).forLabels.equals(earlier.part(old).forLabels);
    }

    /** The roots that a later forest may keep against RBridges of the same priority. */
    public List<Node> incumbents() {
        return parts.values().stream()
                .filter(part -> part.keepsRoots)
                .flatMap(part -> part.roots.stream())
                .collect(toImmutableList());
    }

    /** The roots that would be chosen but for the incumbents, in the parts where those differ. */
    public Set<Node> postponedRoots() {
        return parts.values().stream()
                .flatMap(part -> part.postponed.stream())
                .collect(Collectors.toSet());
    }

    private Part part(int index) {
        return requireNonNull(parts.get(graph.part(index)));
    }

    private int indexOf(Node node) {
        return graph.indexOf(node.device());
    }

    /** The trees of one part, by their places in the list of roots. */
    private final class Part {
        final List<Node> roots;
        final List<Integer> forVlans;
        final List<Integer> forLabels;

        /** Foreign RBridges send labels on an additional tree, which is one too many for us. */
        final boolean lacksTree;

        final boolean keepsRoots;

        /** The roots that it would have but for the incumbents, if those differ. */
        final List<Node> postponed;

        Part(List<Node> nodes, int limit, List<Node> incumbents) {
            keepsRoots = !graph.standard() && nodes.size() >= LARGE_PART;
            Roots chosen =
                    graph.standard()
                            ? Roots.ofStandard(graph, nodes, limit)
                            : Roots.ofOwn(graph, nodes, limit, List.of());
            List<Node> best = chosen.common();
            if (keepsRoots) {
                chosen = Roots.ofOwn(graph, nodes, limit, incumbents);
            }
            postponed = best.equals(chosen.common()) ? List.of() : best;
            roots = new ArrayList<>(chosen.common());
            forVlans = IntStream.range(0, roots.size()).boxed().collect(toImmutableList());
            lacksTree = chosen.additional().isPresent() && roots.size() == limit;
            if (!lacksTree) {
                chosen.additional().ifPresent(roots::add);
            }
            // Applies step C of RFC 7172 section 5.1.
            boolean anyTag = graph.profile().labelsLookLikeVlans();
            List<Integer> fit =
                    IntStream.range(0, roots.size())
                            .filter(position -> anyTag || !roots.get(position).singleTag())
                            .boxed()
                            .collect(toImmutableList());
            forLabels = fit.isEmpty() ? forVlans : fit;
        }

        List<Integer> positions(boolean fine) {
            return fine ? forLabels : forVlans;
        }
    }
}
