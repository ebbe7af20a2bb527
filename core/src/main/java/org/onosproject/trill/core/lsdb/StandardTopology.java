package org.onosproject.trill.core.lsdb;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableTable;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import com.google.common.collect.Table;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.IsNeighbour;
import org.onosproject.trill.core.packet.NicknameRecord;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.packet.TreeCounts;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.core.route.ImmutableNode;
import org.onosproject.trill.core.route.ImmutableTopology;
import org.onosproject.trill.core.route.ImmutableTrunk;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Topology;
import org.onosproject.trill.core.route.Trunk;

/**
 * Builds the topology that every RBridge sees, from our own link state and that of the foreign
 * RBridges which our peering ports lead to.
 */
public final class StandardTopology {
    /**
     * The most foreign RBridges and further nicknames in our routes. The work of routing grows with
     * the square.
     */
    static final int MAX_NODES = 512;

    /** The most adjacencies. A LAN has one for each pair of its RBridges. */
    static final int MAX_ADJACENCIES = 65_536;

    /** Ranks point-to-point links above all LANs (RFC 6325 section 4.5.2, check 3). */
    private static final long POINT_TO_POINT = 1L << 56;

    private final Context context;
    private final RBridges rbridges;
    private final OwnLinkState own;
    private final ForeignNodes foreign;

    /** What each node announces. */
    private final Map<NodeId, Map<NodeId, Integer>> metrics = new HashMap<>();

    private final SortedSet<NodeId> reached = new TreeSet<>();
    private final Multiset<DeviceId> portNumbers = HashMultiset.create();
    private final List<Node> nodes = new ArrayList<>();
    private final List<Trunk> trunks = new ArrayList<>();
    private long adjacencies;

    public StandardTopology(
            Context context, RBridges rbridges, OwnLinkState own, ForeignNodes foreign) {
        this.context = context;
        this.rbridges = rbridges;
        this.own = own;
        this.foreign = foreign;
        foreign.all().forEach((id, node) -> metrics.put(id, node.neighbours()));
        for (RBridge rbridge : rbridges.all()) {
            metrics.put(NodeId.of(rbridge.systemId()), own.neighbours(rbridge));
            OwnLinkState.pseudonodes(rbridge)
                    .forEach((id, members) -> metrics.put(id, Maps.toMap(members, member -> 0)));
        }
        search();
    }

    /** The name under which a foreign RBridge appears in routes, trees and traces. */
    public static DeviceId device(SystemId system) {
        return DeviceId.deviceId("isis:" + system);
    }

    private void search() {
        rbridges.all().forEach(rbridge -> reached.add(NodeId.of(rbridge.systemId())));
        Deque<NodeId> open = new ArrayDeque<>(reached);
        while (!open.isEmpty()) {
            for (NodeId to : adjacentTo(open.remove())) {
                boolean overloaded =
                        Optional.ofNullable(foreign.all().get(to))
                                .filter(NodeState::overloaded)
                                .isPresent();
                // An RBridge in overload is a leaf. A pseudonode in overload leads nowhere.
                if (!(overloaded && to.isPseudonode()) && reached.add(to) && !overloaded) {
                    open.add(to);
                }
            }
        }
    }

    /** An adjacency counts only if both ends announce it with a usable metric. */
    private List<NodeId> adjacentTo(NodeId from) {
        return metrics.getOrDefault(from, Map.of()).keySet().stream()
                .filter(
                        to ->
                                !to.equals(from)
                                        && !(to.isPseudonode() && from.isPseudonode())
                                        && areAdjacent(from, to))
                .collect(toImmutableList());
    }

    private boolean areAdjacent(NodeId one, NodeId other) {
        return metric(one, other) < IsNeighbour.UNUSABLE
                && metric(other, one) < IsNeighbour.UNUSABLE;
    }

    private int metric(NodeId from, NodeId to) {
        return metrics.getOrDefault(from, Map.of()).getOrDefault(to, IsNeighbour.UNUSABLE);
    }

    /** The topology. It is absent if it would pass the bounds. */
    public Optional<Topology> build() {
        rbridges.all().forEach(this::addOwn);
        Map<Nickname, NicknameClaim> claims = foreign.claims();
        rbridges.all().forEach(rbridge -> claims.remove(rbridge.nickname()));
        List<Link> links =
                rbridges.ports()
                        .filter(Port::carriesTrill)
                        .sorted(Port.ORDER)
                        .map(Port::link)
                        .distinct()
                        .collect(toImmutableList());
        Map<NodeId, Link> lans = new HashMap<>();
        for (Link link : links) {
            OwnLinkState.pseudonode(link)
                    .ifPresentOrElse(id -> lans.put(id, link), () -> addWithoutPseudonode(link));
        }
        for (NodeId id : reached) {
            NodeState state = foreign.all().get(id);
            if (id.isPseudonode()) {
                addLan(id, lans.get(id));
            } else if (state != null) {
                addForeign(state, claims);
            }
            if (nodes.size() - rbridges.all().size() > MAX_NODES || adjacencies > MAX_ADJACENCIES) {
                return Optional.empty();
            }
        }
        nodes.sort(comparingLong(Node::systemId));
        return Optional.of(ImmutableTopology.of(nodes, trunks).withStandard(true));
    }

    /** Says which bounds {@link #build} keeps to. */
    public static String bounds() {
        return "the peers have more than "
                + MAX_NODES
                + " RBridges and nicknames, or more than "
                + MAX_ADJACENCIES
                + " adjacencies";
    }

    private void addOwn(RBridge rbridge) {
        nodes.add(
                ImmutableNode.of(
                                rbridge.device(),
                                rbridge.nickname(),
                                rbridge.systemId().value(),
                                own.nickname(rbridge).treeRootPriority(),
                                rbridge.config().singleTag(),
                                false)
                        .withTreesWanted(context.config().trees())
                        .withMaxTrees(Tree.MAX));
    }

    private void addForeign(NodeState state, Map<Nickname, NicknameClaim> claims) {
        SystemId system = state.id().system();
        ImmutableNode node =
                ImmutableNode.of(device(system), null, system.value(), 0, !state.labels(), false)
                        .withForeign(true)
                        .withOverloaded(state.overloaded())
                        .withTreesWanted(state.trees().map(TreeCounts::toCompute).orElse(1))
                        .withMaxTrees(state.trees().map(TreeCounts::maximum).orElse(1))
                        .withTreeRoots(state.treeRoots());
        int first = nodes.size();
        for (NicknameRecord held : state.nicknames()) {
            if (claims.remove(
                    held.nickname(), ImmutableNicknameClaim.of(held.priority(), state.id()))) {
                ImmutableNode named =
                        node.withNickname(held.nickname())
                                .withTreeRootPriority(held.treeRootPriority());
                if (nodes.size() > first) {
                    // Each further nickname is a node of its own, behind the first.
                    named =
                            named.withDevice(
                                    DeviceId.deviceId(node.device() + "." + held.nickname()));
                    add(
                            ImmutableTable.<ConnectPoint, ConnectPoint, Integer>of(),
                            Map.of(
                                    newPort(node.device()),
                                    MacAddress.ZERO,
                                    newPort(named.device()),
                                    MacAddress.ZERO),
                            trunk -> trunk);
                }
                nodes.add(named);
            }
        }
        if (nodes.size() == first) {
            nodes.add(node);
        }
        for (NodeId other : adjacentTo(state.id())) {
            if (!other.isPseudonode()
                    && other.compareTo(state.id()) > 0
                    && reached.contains(other)
                    && foreign.all().containsKey(other)) {
                ConnectPoint near = newPort(node.device());
                ConnectPoint far = newPort(device(other.system()));
                add(
                        ImmutableTable.<ConnectPoint, ConnectPoint, Integer>builder()
                                .put(near, far, metric(state.id(), other))
                                .put(far, near, metric(other, state.id()))
                                .build(),
                        Map.of(near, MacAddress.ZERO, far, MacAddress.ZERO),
                        trunk -> trunk);
            }
        }
    }

    private void addLan(NodeId pseudonode, @Nullable Link link) {
        List<Port> ours = link == null ? List.of() : OwnLinkState.ends(link);
        Map<ConnectPoint, NodeId> members = new LinkedHashMap<>();
        Map<ConnectPoint, MacAddress> ends = new HashMap<>();
        for (NodeId member : adjacentTo(pseudonode)) {
            Optional<Port> port =
                    ours.stream()
                            .filter(each -> each.rbridge().systemId().equals(member.system()))
                            .findFirst();
            if (port.isPresent() || foreign.all().containsKey(member)) {
                ConnectPoint end =
                        port.map(Port::id).orElseGet(() -> newPort(device(member.system())));
                members.put(end, member);
                ends.put(
                        end, port.map(Port::mac).orElseGet(() -> addressOf(member.system(), ours)));
            }
        }
        if (ends.size() < 2
                || (adjacencies + (long) ends.size() * ends.size() > 2L * MAX_ADJACENCIES)) {
            adjacencies += (long) ends.size() * (ends.size() - 1);
            return;
        }
        Table<ConnectPoint, ConnectPoint, Integer> costs = HashBasedTable.create();
        members.forEach(
                (from, near) ->
                        members.forEach(
                                (to, far) -> {
                                    if (!from.equals(to)) {
                                        costs.put(
                                                from,
                                                to,
                                                metric(near, pseudonode) + metric(pseudonode, far));
                                    }
                                }));
        add(
                costs,
                ends,
                trunk ->
                        trunk.withPseudonode(pseudonode.value())
                                .withShared(link != null && isShared(link, ends.size())));
    }

    private static MacAddress addressOf(SystemId system, List<Port> ends) {
        return ends.stream()
                .flatMap(end -> end.peering().reported().stream())
                .filter(each -> each.systemId().equals(system))
                .max(comparing(ExternalNeighbor::candidate))
                .map(ExternalNeighbor::mac)
                .orElse(MacAddress.ZERO);
    }

    private static boolean isShared(Link link, int ends) {
        return OwnLinkState.ends(link).size() + link.externalNeighbors().size() > ends;
    }

    private void addWithoutPseudonode(Link link) {
        List<Port> ours = OwnLinkState.ends(link);
        Map<ConnectPoint, MacAddress> ends = new HashMap<>();
        Map<SystemId, ConnectPoint> theirs = new HashMap<>();
        Table<ConnectPoint, ConnectPoint, Integer> costs = HashBasedTable.create();
        for (Port end : ours) {
            NodeId self = NodeId.of(end.rbridge().systemId());
            int metric = own.metric(end);
            ends.put(end.id(), end.mac());
            link.trunkEnds().stream()
                    .filter(other -> other != end && end.trunk().isAdmitted())
                    .forEach(other -> costs.put(end.id(), other.id(), metric));
            for (ExternalNeighbor peer : end.peering().reported()) {
                NodeId far = NodeId.of(peer.systemId());
                if (areAdjacent(self, far) && foreign.all().containsKey(far)) {
                    ConnectPoint port =
                            theirs.computeIfAbsent(
                                    peer.systemId(), system -> newPort(device(system)));
                    ends.put(port, addressOf(peer.systemId(), ours));
                    costs.put(end.id(), port, metric);
                    costs.put(port, end.id(), metric(far, self));
                }
            }
        }
        if (!costs.isEmpty()) {
            add(
                    costs,
                    ends,
                    trunk ->
                            trunk.withPreference(theirs.isEmpty() ? 0 : preference(ours.get(0)))
                                    .withShared(isShared(link, ends.size())));
        }
    }

    private static long preference(Port end) {
        if (end.config().mode() != PortConfig.Mode.P2P) {
            return end.link().lanId().map(NodeId::value).orElse(0L);
        }
        ExternalNeighbor peer = end.peering().reported().get(0);
        return POINT_TO_POINT
                + (peer.systemId().compareTo(end.rbridge().systemId()) > 0
                        ? peer.circuitId()
                        : end.portId());
    }

    private void add(
            Table<ConnectPoint, ConnectPoint, Integer> costs,
            Map<ConnectPoint, MacAddress> ends,
            UnaryOperator<ImmutableTrunk> finish) {
        adjacencies += costs.size();
        trunks.add(
                finish.apply(
                        ImmutableTrunk.of(ImmutableSortedMap.copyOf(ends, Endpoint.PORT_ORDER), 1)
                                .withMetrics(ImmutableTable.copyOf(costs))));
    }

    /** LSPs name no ports, so a foreign RBridge's are numbered as they are found. */
    private ConnectPoint newPort(DeviceId device) {
        return new ConnectPoint(device, PortNumber.portNumber(portNumbers.add(device, 1) + 1));
    }
}
