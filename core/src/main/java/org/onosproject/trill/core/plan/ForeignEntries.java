package org.onosproject.trill.core.plan;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Sets;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.route.DistributionTree;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Subtree;

/**
 * The entries that a foreign RBridge would hold if it follows the RFCs. Nothing installs them, so
 * each is worked out when it is asked for, and none is kept.
 */
final class ForeignEntries {
    private final Routing routing;
    private final Graph graph;
    private final Labels labels;
    private final int index;
    private final Node node;

    ForeignEntries(Routing routing, Labels labels, int index) {
        this.routing = routing;
        this.labels = labels;
        this.index = index;
        graph = routing.graph();
        node = graph.node(index);
    }

    /** Its ports, gates and multicast groups are not known. Its label keeps each station. */
    Optional<? extends PlanEntry> get(PlanKey key) {
        switch (key.kind()) {
            case SETTINGS:
                return Optional.ofNullable(node.nickname()).map(this::settings);
            case ROUTE:
                return graph.holder(Nickname.of((int) key.major())).flatMap(this::route);
            case REVERSE_PATH:
                return routing.reversePaths(index).stream()
                        .filter(path -> path.key().equals(key))
                        .findAny();
            case FLOOD:
                return key.minor() == 0 ? flood(Label.ofCode((int) key.major())) : Optional.empty();
            default:
                return Optional.empty();
        }
    }

    private SwitchSettings settings(Nickname nickname) {
        return ImmutableSwitchSettings.builder()
                .nickname(nickname)
                .profile(graph.profile())
                .singleTag(node.singleTag())
                .ecn(false)
                .flowId(false)
                .snooping(false)
                .build();
    }

    private Optional<Route> route(Node egress) {
        return routing.route(index, graph.indexOf(egress.device()))
                .map(route -> ImmutableRoute.of(route.egress(), route.nextHops(), List.of()));
    }

    private Optional<Flood> flood(Label label) {
        Set<Integer> members = labels.members(label);
        boolean served = members.contains(index);
        if (node.singleTag() && !label.isFine() && graph.profile().labelsLookLikeVlans()) {
            // Each RBridge that serves (X.Y) announces VLAN X too (labelling draft, section 4.2.2).
            members.addAll(labels.membersWithFirstTag(label.high()));
        }
        members.removeIf(member -> graph.part(member) != graph.part(index));
        if (members.isEmpty() || !Routing.canServe(node, label)) {
            return Optional.empty();
        }
        DistributionTree chosen = routing.forest().treeOf(label, index);
        ImmutableMap.Builder<Tree, ImmutableList<PortNumber>> others = ImmutableMap.builder();
        for (DistributionTree tree : routing.forest().treesFor(label.isFine(), index)) {
            if (tree.number() != chosen.number()) {
                others.put(Routing.name(tree, index).orElseThrow(), branches(tree, members, label));
            }
        }
        return Optional.of(
                ImmutableFlood.of(
                                label,
                                Optional.empty(),
                                Routing.name(chosen, index).orElseThrow(),
                                branches(chosen, members, label),
                                List.of(),
                                served,
                                List.of())
                        .withOtherTrees(others.build()));
    }

    private ImmutableList<PortNumber> branches(
            DistributionTree tree, Set<Integer> members, Label label) {
        Set<Integer> joined = new TreeSet<>(Sets.union(members, Set.of(index)));
        return ImmutableList.copyOf(
                requireNonNull(
                        new Subtree(tree, joined, label.isFine()).prunedTo(members).get(index)));
    }
}
