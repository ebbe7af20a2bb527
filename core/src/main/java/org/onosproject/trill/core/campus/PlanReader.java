package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.oam.Crossing;
import org.onosproject.trill.core.oam.ImmutableCrossing;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.core.route.Arc;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;

/**
 * Says where the plan takes a frame next. A foreign RBridge is taken to hold the entries that the
 * link-state database predicts for it.
 */
final class PlanReader {
    private final RBridges rbridges;
    private final Planner planner;

    PlanReader(RBridges rbridges, Planner planner) {
        this.rbridges = rbridges;
        this.planner = planner;
    }

    <T extends PlanEntry> Optional<T> entry(DeviceId at, PlanKey key, Class<T> type) {
        return planner.entry(at, key).map(type::cast);
    }

    Optional<Node> node(DeviceId device) {
        Graph graph = planner.graph();
        int index = graph.indexOf(device);
        return index < 0 ? Optional.empty() : Optional.of(graph.node(index));
    }

    Optional<Nickname> nickname(DeviceId device) {
        return rbridges.get(device)
                .map(RBridge::nickname)
                .or(() -> node(device).map(Node::nickname));
    }

    boolean isForeign(DeviceId device) {
        return node(device).filter(Node::foreign).isPresent();
    }

    /** The entry by which an RBridge floods a frame. One that reads a single tag sees a VLAN. */
    Optional<Flood> flood(DeviceId at, Label label, MacAddress destination) {
        Label seen =
                node(at).filter(Node::singleTag).isPresent() ? Label.vlan(label.high()) : label;
        return entry(at, PlanKey.flood(seen, Optional.of(destination)), Flood.class)
                .or(() -> entry(at, PlanKey.flood(seen, Optional.empty()), Flood.class));
    }

    /** The flood's branches on one tree. They are absent if no frame may arrive on that tree. */
    static Optional<List<PortNumber>> branches(Flood flood, Tree tree) {
        return Optional.ofNullable(
                tree.equals(flood.tree()) ? flood.branches() : flood.otherTrees().get(tree));
    }

    List<Hop> nextHops(DeviceId at, Nickname egress) {
        return entry(at, PlanKey.route(egress), Route.class)
                .<List<Hop>>map(Route::nextHops)
                .orElse(List.of());
    }

    /** The trunks over which an RBridge's route leads. */
    List<Crossing> crossings(DeviceId at, Nickname egress) {
        List<Crossing> crossings = new ArrayList<>();
        for (Hop hop : nextHops(at, egress)) {
            ConnectPoint out = new ConnectPoint(at, hop.port());
            farEnd(at, hop, egress).ifPresent(in -> crossings.add(ImmutableCrossing.of(out, in)));
        }
        return crossings;
    }

    /**
     * The port that takes a unicast frame. It is absent if the trunk has failed since the flush.
     */
    Optional<ConnectPoint> farEnd(DeviceId at, Hop hop, Nickname egress) {
        ConnectPoint out = new ConnectPoint(at, hop.port());
        // Far ends whose addresses we do not know differ only in how near they are to the egress.
        return ownEnds(out)
                .filter(in -> in.mac().equals(hop.neighbour()))
                .map(Port::id)
                .findFirst()
                .or(
                        () ->
                                foreignArcs(out)
                                        .filter(arc -> arc.farMac().equals(hop.neighbour()))
                                        .min(comparingLong(arc -> costBy(arc, egress)))
                                        .map(this::farEnd));
    }

    /** The ports that a frame on a tree reaches, and at which it passes the reverse-path check. */
    List<ConnectPoint> farEnds(ConnectPoint out, Tree tree, Nickname ingress) {
        PlanKey check = PlanKey.reversePath(tree.number(), ingress);
        return Stream.concat(ownEnds(out).map(Port::id), foreignArcs(out).map(this::farEnd))
                .filter(
                        in ->
                                entry(in.deviceId(), check, ReversePath.class)
                                        .filter(path -> path.port().equals(in.port()))
                                        .filter(path -> isSender(out, path))
                                        .isPresent())
                .distinct()
                .collect(toImmutableList());
    }

    private boolean isSender(ConnectPoint out, ReversePath path) {
        MacAddress sender = path.sender();
        return sender == null
                || rbridges.port(out).map(port -> port.mac().equals(sender)).orElse(true);
    }

    private Stream<Port> ownEnds(ConnectPoint out) {
        return rbridges.port(out).stream().flatMap(port -> port.trunk().accepts().stream());
    }

    /** The adjacencies of a port that have a foreign RBridge at either end. */
    private Stream<Arc> foreignArcs(ConnectPoint out) {
        Graph graph = planner.graph();
        int from = graph.indexOf(out.deviceId());
        if (from < 0) {
            return Stream.empty();
        }
        boolean foreign = graph.node(from).foreign();
        Set<MacAddress> accepted =
                rbridges.port(out).map(port -> port.peering().accepts()).orElse(Set.of());
        return graph.arcs(from).stream()
                .filter(arc -> arc.port().equals(out.port()))
                .filter(arc -> foreign || accepted.contains(arc.farMac()));
    }

    private ConnectPoint farEnd(Arc arc) {
        return new ConnectPoint(planner.graph().node(arc.to()).device(), arc.farPort());
    }

    private long costBy(Arc arc, Nickname egress) {
        DeviceId next = farEnd(arc).deviceId();
        return planner.graph().nodes().stream()
                .filter(node -> egress.equals(node.nickname()))
                .mapToLong(node -> planner.distance(next, node.device()))
                .filter(distance -> distance >= 0)
                .map(distance -> distance + arc.cost())
                .findFirst()
                .orElse(Long.MAX_VALUE);
    }
}
