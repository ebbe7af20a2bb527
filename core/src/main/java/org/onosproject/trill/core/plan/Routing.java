package org.onosproject.trill.core.plan;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.view.BranchView;
import org.onosproject.trill.api.view.ImmutableBranchView;
import org.onosproject.trill.api.view.ImmutableTreeView;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.core.route.Arc;
import org.onosproject.trill.core.route.DistributionTree;
import org.onosproject.trill.core.route.Forest;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Paths;
import org.onosproject.trill.core.route.Topology;
import org.onosproject.trill.core.route.UTurnAlternates;

/** Everything that follows from one topology. It never changes, so two can be compared. */
final class Routing {
    private final Graph graph;
    private final Paths paths;
    private final UTurnAlternates uTurnAlternates;
    private final Forest forest;
    private final IdentityHashMap<Arc, Hop> hops;
    private final List<Map<Hop, Arc>> arcs = new ArrayList<>();

    /**
     * Computes the routes and the trees.
     *
     * @param incumbents see {@link Forest#incumbents}
     * @param earlier a routing whose hops are used again where they are equal, so that comparing
     *     the entries of the two seldom has to read them
     */
    Routing(
            Topology topology,
            Profile profile,
            int trees,
            List<Node> incumbents,
            @Nullable Routing earlier) {
        graph = new Graph(topology, profile);
        paths = new Paths(graph);
        uTurnAlternates = new UTurnAlternates(graph, paths);
        forest = new Forest(graph, trees, incumbents);
        hops = new IdentityHashMap<>(2 * topology.trunks().size());
        for (int index = 0; index < graph.size(); index++) {
            int old = earlier == null ? -1 : earlier.graph.indexOf(graph.node(index).device());
            Map<Hop, Arc> byHop = Maps.newHashMapWithExpectedSize(graph.arcs(index).size());
            for (Arc arc : graph.arcs(index)) {
                Hop hop = ImmutableHop.of(arc.port(), arc.farMac());
                if (earlier != null && old >= 0) {
                    hop = earlier.known(old, hop);
                }
                hops.put(arc, hop);
                byHop.put(hop, arc);
            }
            arcs.add(byHop);
        }
    }

    Graph graph() {
        return graph;
    }

    Paths paths() {
        return paths;
    }

    Forest forest() {
        return forest;
    }

    UTurnAlternates uTurnAlternates() {
        return uTurnAlternates;
    }

    Optional<Route> route(int from, int egress) {
        List<Arc> nextHops = paths.nextHops(from, egress);
        if (nextHops.isEmpty()) {
            return Optional.empty();
        }
        ImmutableRoute route =
                route(from, egress, hops(nextHops), hops(paths.alternates(from, egress)));
        return Optional.of(
                route.withUTurn(uTurnAlternates.uTurn(from, egress).map(this::hop))
                        .withTurns(
                                Maps.transformValues(
                                        uTurnAlternates.turns(from, egress), this::hop)));
    }

    /** A route without U-turns, over hops whose trunks exist. */
    ImmutableRoute route(int from, int egress, List<Hop> nextHops, List<Hop> alternates) {
        return ImmutableRoute.of(graph.nickname(egress), nextHops, alternates)
                .withCarriesLabels(
                        graph.allCarryLabels()
                                || (carryLabels(from, nextHops) && carryLabels(from, alternates)));
    }

    private boolean carryLabels(int from, List<Hop> ways) {
        for (Hop hop : ways) {
            if (!requireNonNull(arc(from, hop)).carriesLabels()) {
                return false;
            }
        }
        return true;
    }

    /** Every reverse path of an RBridge. */
    List<ReversePath> reversePaths(int index) {
        List<Arc> adjacencies = graph.adjacencies(index);
        List<ReversePath> found = new ArrayList<>();
        for (DistributionTree tree : forest.trees()) {
            Tree name = name(tree, index).orElse(null);
            int[] arrivals = tree.arrivals(index);
            for (int ingress = 0; name != null && ingress < arrivals.length; ingress++) {
                Nickname nickname = graph.node(ingress).nickname();
                if (nickname != null && arrivals[ingress] != DistributionTree.NONE) {
                    found.add(reversePath(name, nickname, adjacencies.get(arrivals[ingress])));
                }
            }
        }
        return found;
    }

    static ReversePath reversePath(Tree tree, Nickname ingress, Arc arrival) {
        return ImmutableReversePath.of(tree, ingress, arrival.port()).withSender(sender(arrival));
    }

    /** See {@link ReversePath#sender}. */
    static @Nullable MacAddress sender(Arc arrival) {
        return arrival.lan() == Arc.NO_LAN ? null : arrival.farMac();
    }

    /** Whether unicast and floods pass between two RBridges, in both directions. */
    boolean joins(int one, int other, Label label) {
        return graph.part(one, label) == graph.part(other, label)
                && (one == other || (delivers(one, other, label) && delivers(other, one, label)));
    }

    private boolean delivers(int from, int to, Label label) {
        return paths.delivers(from, to, label.isFine()) && forest.carries(from, to, label.isFine());
    }

    /** Where a hop leads, or null if its trunk has gone. */
    @Nullable Arc arc(int from, Hop hop) {
        return arcs.get(from).get(hop);
    }

    /** The name of a tree in an RBridge's part of the campus, if that part has it. */
    static Optional<Tree> name(DistributionTree tree, int index) {
        return tree.root(index)
                .map(root -> ImmutableTree.of(tree.number(), requireNonNull(root.nickname())));
    }

    /** The RBridges' indexes, divided by the part of the campus in which they see a label. */
    Collection<Set<Integer>> parts(Label label, Iterable<DeviceId> devices) {
        Map<Integer, Set<Integer>> parts = new TreeMap<>();
        for (DeviceId device : devices) {
            int index = graph.indexOf(device);
            if (index >= 0 && canServe(graph.node(index), label)) {
                parts.computeIfAbsent(graph.part(index, label), part -> new TreeSet<>()).add(index);
            }
        }
        return parts.values();
    }

    /** A single-tag RBridge would take (X.Y) for VLAN X at its edge. */
    static boolean canServe(Node node, Label label) {
        return !(label.isFine() && node.singleTag());
    }

    List<TreeView> treeViews() {
        List<TreeView> views = new ArrayList<>();
        for (DistributionTree tree : forest.trees()) {
            Map<Node, List<Integer>> byRoot =
                    new TreeMap<>(comparing(root -> requireNonNull(root.nickname())));
            for (int index = 0; index < graph.size(); index++) {
                int member = index;
                tree.root(index)
                        .ifPresent(
                                r -> byRoot.computeIfAbsent(r, k -> new ArrayList<>()).add(member));
            }
            byRoot.forEach(
                    (root, members) ->
                            views.add(
                                    ImmutableTreeView.builder()
                                            .number(tree.number())
                                            .root(requireNonNull(root.nickname()))
                                            .rootDevice(root.device())
                                            .branches(branchViews(tree, members))
                                            .build()));
        }
        return views;
    }

    List<BranchView> branchViews(DistributionTree tree, List<Integer> children) {
        List<BranchView> views = new ArrayList<>();
        for (int child : new TreeSet<>(children)) {
            Arc uplink = tree.uplink(child);
            if (uplink != null) {
                views.add(
                        ImmutableBranchView.builder()
                                .parent(port(uplink.to(), uplink.farPort()))
                                .child(port(child, uplink.port()))
                                .build());
            }
        }
        return views;
    }

    ConnectPoint port(int index, PortNumber port) {
        return new ConnectPoint(graph.node(index).device(), port);
    }

    private Hop known(int from, Hop hop) {
        Arc arc = arc(from, hop);
        return arc == null ? hop : hop(arc);
    }

    private Hop hop(Arc arc) {
        return requireNonNull(hops.get(arc));
    }

    private ImmutableList<Hop> hops(List<Arc> ways) {
        return ImmutableList.copyOf(Lists.transform(ways, this::hop));
    }
}
