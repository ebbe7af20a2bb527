package org.onosproject.trill.core.route;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** The roots of the trees of one part of the campus (RFC 6325 section 4.5). */
final class Roots {
    private static final Comparator<Node> BEST_FIRST =
            comparingInt(Node::treeRootPriority)
                    .thenComparingLong(Node::systemId)
                    .thenComparing(node -> requireNonNull(node.nickname()))
                    .reversed();

    private final ImmutableList<Node> common;
    private final Optional<Node> additional;

    private Roots(List<Node> common, Optional<Node> additional) {
        this.common = ImmutableList.copyOf(common);
        this.additional = additional;
    }

    /** The roots of the trees that every RBridge computes, in order of number. */
    List<Node> common() {
        return common;
    }

    /**
     * The root of a further tree for fine-grained labels, if every other root is a single-tag
     * RBridge (RFC 7172 section 4.5).
     */
    Optional<Node> additional() {
        return additional;
    }

    /**
     * The roots of a campus that need not agree with any other RBridge.
     *
     * @param incumbents these win ties of priority, in this order
     */
    static Roots ofOwn(Graph graph, List<Node> part, int wanted, List<Node> incumbents) {
        boolean anyTag = graph.profile().labelsLookLikeVlans();
        // Applies step C of RFC 7172 section 5.1.
        List<Node> fit = prefer(part, node -> anyTag || !node.singleTag());
        List<Node> ranked = prefer(fit, node -> !node.drained());
        List<Node> bestLast = Lists.reverse(incumbents);
        ranked.sort(
                comparingInt(Node::treeRootPriority)
                        .thenComparingInt(bestLast::indexOf)
                        .reversed()
                        .thenComparing(BEST_FIRST));
        return new Roots(first(wanted, willing(ranked)), Optional.empty());
    }

    /** The roots that every RBridge finds. There are none if no RBridge has a nickname. */
    static Roots ofStandard(Graph graph, List<Node> part, int limit) {
        List<Node> named = new ArrayList<>(part);
        named.removeIf(node -> node.nickname() == null);
        if (named.isEmpty()) {
            return new Roots(List.of(), Optional.empty());
        }
        // An overloaded RBridge is a root only of a tree that reaches no other.
        List<Node> ranked = prefer(named, node -> !node.overloaded());
        ranked.sort(BEST_FIRST);
        Node best = ranked.get(0);
        int supported = part.stream().mapToInt(Node::maxTrees).reduce(limit, Math::min);
        Set<Node> ordered = new LinkedHashSet<>();
        best.treeRoots()
                .forEach(
                        name ->
                                graph.holder(name)
                                        .filter(ranked::contains)
                                        .ifPresent(ordered::add));
        ordered.addAll(willing(ranked));
        List<Node> common = first(Math.max(1, Math.min(best.treesWanted(), supported)), ordered);
        boolean carriesLabels =
                graph.profile().labelsLookLikeVlans() || !common.stream().allMatch(Node::singleTag);
        return new Roots(
                common,
                carriesLabels
                        ? Optional.empty()
                        : ranked.stream().filter(node -> !node.singleTag()).findFirst());
    }

    /** Priority 0 makes no root, except of the best RBridge if all have it. */
    private static List<Node> willing(List<Node> ranked) {
        long willing = ranked.stream().filter(node -> node.treeRootPriority() > 0).count();
        return ranked.subList(0, (int) Math.max(1, willing));
    }

    private static List<Node> first(int count, Collection<Node> nodes) {
        return nodes.stream().limit(count).collect(toImmutableList());
    }

    private static List<Node> prefer(List<Node> nodes, Predicate<Node> better) {
        List<Node> kept = new ArrayList<>(nodes);
        if (nodes.stream().anyMatch(better)) {
            kept.removeIf(better.negate());
        }
        return kept;
    }
}
