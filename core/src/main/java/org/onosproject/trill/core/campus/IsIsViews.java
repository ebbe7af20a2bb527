package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.ForeignRouteView;
import org.onosproject.trill.api.view.ImmutableForeignRouteView;
import org.onosproject.trill.api.view.ImmutableLspView;
import org.onosproject.trill.api.view.ImmutableNeighbourView;
import org.onosproject.trill.api.view.LspView;
import org.onosproject.trill.api.view.NeighbourView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.MtuTest;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.lsdb.StandardTopology;
import org.onosproject.trill.core.lsdb.StoredLsp;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.Interest;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.LspEntry;
import org.onosproject.trill.core.packet.NicknameRecord;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.Scope;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.Arc;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;

/**
 * Describes the link-state database, the foreign neighbours, and the routes to foreign RBridges.
 */
final class IsIsViews {
    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final LinkState linkState;
    private final LspOriginator originator;

    IsIsViews(
            Context context,
            RBridges rbridges,
            Planner planner,
            LinkState linkState,
            LspOriginator originator) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.linkState = linkState;
        this.originator = originator;
    }

    /** Every fragment of our LSPs, as a frame. */
    List<byte[]> frames() {
        return linkState.speaker().ownLsps(originator).stream()
                .map(
                        lsp ->
                                ImmutableEthernetFrame.of(
                                                ControlFrames.ALL_IS_IS_RBRIDGES,
                                                rbridges.get(lsp.id().system()).orElseThrow().mac(),
                                                List.of(),
                                                ControlFrames.IS_IS_ETHERTYPE,
                                                lsp.toBytes(context.now()))
                                        .toBytes())
                .collect(toImmutableList());
    }

    Page<LspView> database(Query query) {
        linkState.speaker().refresh(originator);
        DeviceId device = query.device();
        List<StoredLsp> found =
                Stream.of(Scope.values())
                        .flatMap(
                                scope ->
                                        linkState
                                                .speaker()
                                                .process(scope)
                                                .database()
                                                .all()
                                                .stream())
                        .filter(
                                lsp ->
                                        device == null
                                                || device.equals(
                                                        rbridges.get(lsp.id().system())
                                                                .map(RBridge::device)
                                                                .orElseGet(
                                                                        () ->
                                                                                StandardTopology
                                                                                        .device(
                                                                                                lsp.id()
                                                                                                        .system()))))
                        .collect(toImmutableList());
        return Page.of(found, query, this::lsp);
    }

    private LspView lsp(StoredLsp stored) {
        LspEntry entry = stored.entry(context.now());
        boolean own = rbridges.get(entry.id().system()).isPresent();
        boolean levelOne = stored.pdu().scope() == Scope.LEVEL_1;
        ImmutableLspView.Builder view =
                ImmutableLspView.builder()
                        .id(entry.id().toString())
                        .scope(levelOne ? "level-1" : "e-l1fs")
                        .own(own)
                        .sequence(entry.sequence())
                        .lifetime(entry.lifetime())
                        .checksum(entry.checksum())
                        .length(stored.pdu().length())
                        .reachable(
                                own
                                        || linkState
                                                .foreign()
                                                .isReachable(
                                                        levelOne
                                                                ? entry.id().node()
                                                                : NodeId.of(entry.id().system())));
        if (!levelOne) {
            return view.overloaded(false).build();
        }
        Lsp lsp = LspCodec.decode(stored.pdu());
        Map<String, Integer> neighbours = new TreeMap<>();
        lsp.neighbours()
                .forEach(
                        each -> neighbours.merge(each.node().toString(), each.metric(), Math::min));
        return view.overloaded(lsp.overloaded())
                .nicknames(Lists.transform(lsp.nicknames(), NicknameRecord::nickname))
                .neighbours(neighbours)
                .interests(Lists.transform(lsp.interests(), IsIsViews::text))
                .build();
    }

    private static String text(Interest range) {
        return Stream.of(range.first(), range.last())
                .distinct()
                .map(label -> label.isFine() ? label.toString() : Integer.toString(label.high()))
                .collect(joining("-"));
    }

    Page<NeighbourView> neighbours(Query query) {
        List<NeighbourView> found =
                rbridges.ports()
                        .filter(port -> port.isUp() && query.passes(port.id()))
                        .sorted(Port.ORDER)
                        .flatMap(
                                port ->
                                        port.externalNeighbors().all().stream()
                                                .filter(each -> query.passes(each.mac()))
                                                .map(each -> neighbour(port, each)))
                        .collect(toImmutableList());
        return Page.of(found, query, view -> view);
    }

    private NeighbourView neighbour(Port port, ExternalNeighbor neighbour) {
        Optional<MtuTest> test = port.peering().testOf(neighbour.mac());
        Optional<String> reason = PeerProblems.whyUnused(port, neighbour, planner);
        return ImmutableNeighbourView.builder()
                .port(port.id())
                .mac(neighbour.mac())
                .systemId(neighbour.systemId().toString())
                .nickname(neighbour.nickname())
                .state(
                        !neighbour.twoWay()
                                ? NeighbourView.State.DETECT
                                : test.map(MtuTest::hasPassed).orElse(true)
                                        ? NeighbourView.State.REPORT
                                        : NeighbourView.State.TWO_WAY)
                .pointToPoint(port.config().mode() == PortConfig.Mode.P2P)
                .drb(
                        port.config().mode() != PortConfig.Mode.P2P
                                && port.link().drb().equals(Optional.of(neighbour.candidate())))
                .holdingTime(neighbour.holdingTime())
                .mtu(test.map(MtuTest::tested).orElse(0))
                .carriesData(reason.isEmpty())
                .reason(reason.orElse(null))
                .build();
    }

    Page<ForeignRouteView> routes(Query query) {
        List<Node> nodes =
                planner.graph().nodes().stream().filter(Node::foreign).collect(toImmutableList());
        List<Map.Entry<DeviceId, Node>> found =
                rbridges.all().stream()
                        .map(RBridge::device)
                        .filter(device -> query.device() == null || device.equals(query.device()))
                        .sorted(comparing(DeviceId::toString))
                        .flatMap(
                                device ->
                                        nodes.stream()
                                                .filter(
                                                        node ->
                                                                planner.distance(
                                                                                device,
                                                                                node.device())
                                                                        >= 0)
                                                .map(node -> Map.entry(device, node)))
                        .collect(toImmutableList());
        return Page.of(found, query, each -> route(each.getKey(), each.getValue()));
    }

    private ForeignRouteView route(DeviceId from, Node node) {
        Graph graph = planner.graph();
        // An RBridge's further nicknames are as far away as its first.
        DeviceId to = StandardTopology.device(SystemId.of(node.systemId()));
        long distance = planner.distance(from, to);
        Predicate<Arc> shortest =
                arc -> {
                    Node next = graph.node(arc.to());
                    long rest = planner.distance(next.device(), to);
                    return rest >= 0
                            && arc.cost() + rest == distance
                            && (rest == 0 || !next.overloaded());
                };
        return ImmutableForeignRouteView.builder()
                .device(from)
                .systemId(SystemId.of(node.systemId()).toString())
                .nickname(node.nickname())
                .distance(distance)
                .nextHops(
                        graph.arcs(graph.indexOf(from)).stream()
                                .filter(shortest)
                                .map(arc -> new ConnectPoint(from, arc.port()))
                                .distinct()
                                .collect(toImmutableList()))
                .overloaded(node.overloaded())
                .singleTag(node.singleTag())
                .build();
    }
}
