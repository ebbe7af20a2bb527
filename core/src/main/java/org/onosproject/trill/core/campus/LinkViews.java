package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingInt;
import static java.util.function.BinaryOperator.minBy;
import static java.util.stream.Collectors.toCollection;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.ForeignView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableForeignView;
import org.onosproject.trill.api.view.ImmutableForwarderView;
import org.onosproject.trill.api.view.ImmutableLinkView;
import org.onosproject.trill.api.view.ImmutablePortView;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.KnownTrunks;

/** Describes ports and links. */
final class LinkViews {
    private final Context context;
    private final RBridges rbridges;
    private final PortInventory inventory;
    private final KnownTrunks knownTrunks;
    private final ForwardingStateController forwardingState;
    private final HostTracker hosts;
    private final LinkMemberViews members;

    LinkViews(
            Context context,
            RBridges rbridges,
            PortInventory inventory,
            KnownTrunks knownTrunks,
            ForwardingStateController forwardingState,
            HostTracker hosts) {
        this.context = context;
        this.rbridges = rbridges;
        this.inventory = inventory;
        this.knownTrunks = knownTrunks;
        this.forwardingState = forwardingState;
        this.hosts = hosts;
        members = new LinkMemberViews(context, rbridges, forwardingState);
    }

    Page<PortView> ports(Query query) {
        Map<ConnectPoint, Supplier<PortView>> found = new TreeMap<>(Endpoint.PORT_ORDER);
        upPorts(query).forEach(port -> found.put(port.id(), () -> port(port)));
        inventory
                .down()
                .forEach(
                        (port, mac) -> {
                            if (query.label() == null && query.passes(port) && query.passes(mac)) {
                                found.put(port, () -> downPort(port, mac));
                            }
                        });
        return Page.of(List.copyOf(found.values()), query, Supplier::get);
    }

    Page<LinkView> links(Query query) {
        List<Map.Entry<ConnectPoint, Supplier<LinkView>>> found = new ArrayList<>();
        Set<Link> links = upPorts(query).map(Port::link).collect(toCollection(HashSet::new));
        ListMultimap<Link, ConnectPoint> missing = ArrayListMultimap.create();
        if (query.includeDown()) {
            ServedPorts served = inventory.served();
            links.removeIf(link -> upPortsOf(link).map(Port::id).allMatch(served::isDown));
            for (List<ConnectPoint> down : served.down()) {
                Link rest = served.restOfLan(down).orElse(null);
                if (rest != null) {
                    missing.putAll(rest, down);
                    if (matches(down, query)) {
                        links.add(rest);
                    }
                } else if (matches(down, query) && !isEndOfDownTrunk(down)) {
                    LinkView.Kind kind = down.size() > 1 ? LinkView.Kind.LAN : LinkView.Kind.EDGE;
                    found.add(Map.entry(down.get(0), () -> downLink(kind, down)));
                }
            }
        }
        for (Link link : links) {
            if (!isDownTrunk(link)) {
                List<ConnectPoint> down = missing.get(link);
                ConnectPoint first =
                        down.stream().reduce(link.ports().get(0).id(), minBy(Endpoint.PORT_ORDER));
                found.add(Map.entry(first, () -> link(first, link, down)));
            }
        }
        for (List<ConnectPoint> ends : knownTrunks.down()) {
            if (matches(ends, query)) {
                found.add(Map.entry(ends.get(0), () -> downLink(LinkView.Kind.TRUNK, ends)));
            }
        }
        found.sort(Map.Entry.comparingByKey(Endpoint.PORT_ORDER));
        return Page.of(found, query, each -> each.getValue().get());
    }

    private static Stream<Port> upPortsOf(Link link) {
        return link.ports().stream().filter(Port::isUp);
    }

    /** A trunk's port faces stations for a moment when it comes up. */
    private boolean isEndOfDownTrunk(List<ConnectPoint> down) {
        return knownTrunks.downAt(down.get(0)).containsAll(down);
    }

    /** The ports that are up and match the query, in order. */
    Stream<Port> upPorts(Query query) {
        return rbridges.ports()
                .filter(port -> port.isUp() && matches(port, query))
                .sorted(Port.ORDER);
    }

    private static boolean matches(Port port, Query query) {
        return query.passes(port.id())
                && query.passes(port.mac())
                && (query.label() == null
                        || (port.facesStations()
                                && port.config().vlans().stream()
                                        .mapToObj(port.config()::label)
                                        .anyMatch(query::passes)));
    }

    private static boolean matches(List<ConnectPoint> down, Query query) {
        return query.label() == null
                && query.mac() == null
                && down.stream().anyMatch(query::passes);
    }

    private PortView port(Port port) {
        boolean stations = port.facesStations() && !port.isSuspended();
        PortView.Role role =
                port.carriesTrill()
                        ? stations ? PortView.Role.HYBRID : PortView.Role.TRUNK
                        : stations ? PortView.Role.EDGE : PortView.Role.BLOCKED;
        return ImmutablePortView.builder()
                .port(port.id())
                .mac(port.mac())
                .mode(port.config().mode())
                .role(role)
                .reason(role == PortView.Role.BLOCKED ? whyBlocked(port, context.config()) : null)
                .link(isDownTrunk(port.link()) ? downLinkOf(port.id()) : port.link().toString())
                .vlans(port.config().vlans())
                .forwarding(port.gates().open())
                .speaksTrill(port.trunk().speaksTrill())
                .rootBridge(port.rootBridge().orElse(null))
                .stations(hosts.stations().learnedAt(port.id()))
                .counters(port.counters())
                .edge(port.config().edge() && port.guard().edgeConflict().isEmpty())
                .lag(LagViews.nameOf(port))
                .build();
    }

    private PortView downPort(ConnectPoint port, MacAddress mac) {
        PortConfig config = context.config().port(port);
        return ImmutablePortView.builder()
                .port(port)
                .mac(mac)
                .mode(config.mode())
                .role(PortView.Role.DOWN)
                .reason(LinkMemberViews.NO_CARRIER)
                .link(downLinkOf(port))
                .vlans(config.vlans())
                .forwarding(VlanSet.NONE)
                .speaksTrill(rbridges.get(port.deviceId()).filter(RBridge::speaksTrill).isPresent())
                .stations(0)
                .edge(config.edge())
                .lag(config.lag())
                .build();
    }

    private String downLinkOf(ConnectPoint port) {
        return TrillJson.text(Iterables.getFirst(knownTrunks.downAt(port), port));
    }

    /**
     * Whether the link is only what is left of a trunk that is down, which is listed in its place.
     */
    private boolean isDownTrunk(Link link) {
        List<ConnectPoint> ends = knownTrunks.downAt(link.ports().get(0).id());
        return link.ports().stream()
                .allMatch(
                        port -> ends.contains(port.id()) && !(port.isUp() && port.facesStations()));
    }

    private LinkView downLink(LinkView.Kind kind, List<ConnectPoint> ends) {
        return ImmutableLinkView.builder()
                .id(TrillJson.text(ends.get(0)))
                .kind(kind)
                .ports(ends)
                .members(ImmutableList.copyOf(Lists.transform(ends, members::view)))
                .carriesTrill(false)
                .down(true)
                .watchedBy(watchedBy(kind == LinkView.Kind.TRUNK ? ends : List.of()))
                .designatedVlan(context.config().port(ends.get(0)).designatedVlan())
                .build();
    }

    private List<String> watchedBy(List<ConnectPoint> ends) {
        if (ends.isEmpty()) {
            return List.of();
        }
        return ends.stream().allMatch(this::hasBfd) ? List.of("bfd", "probes") : List.of("probes");
    }

    private boolean hasBfd(ConnectPoint port) {
        return rbridges.get(port.deviceId())
                .filter(each -> each.bfdPorts().contains(port.port()))
                .isPresent();
    }

    static String whyBlocked(Port port, CampusConfig config) {
        if (port.isDisabled()) {
            return config.vacated().containsKey(port.id())
                    ? "a tenant has left the port, which stays shut until it is configured or given again"
                    : "the port is disabled";
        }
        if (port.config().peering() && !port.isSuspended()) {
            return port.peering().fault().orElse("it has no adjacency with a foreign RBridge");
        }
        return port.isSuspended()
                ? "suspended: another port on the link has the same address"
                : port.link().trunkFault().orElse("its ends have not yet confirmed the trunk");
    }

    /** Describes a link, together with its former ports that are down. */
    private LinkView link(ConnectPoint first, Link link, List<ConnectPoint> down) {
        List<ConnectPoint> ports =
                Stream.concat(upPortsOf(link).map(Port::id), down.stream())
                        .sorted(Endpoint.PORT_ORDER)
                        .collect(toImmutableList());
        boolean stations = upPortsOf(link).anyMatch(Port::facesStations);
        boolean shared = link.isShared() || !down.isEmpty();
        return ImmutableLinkView.builder()
                .id(TrillJson.text(first))
                .kind(
                        !stations
                                ? LinkView.Kind.TRUNK
                                : shared ? LinkView.Kind.LAN : LinkView.Kind.EDGE)
                .ports(ports)
                .members(ImmutableList.copyOf(Lists.transform(ports, members::view)))
                .foreign(
                        link.externalNeighbors().stream()
                                .map(LinkViews::foreign)
                                .collect(toImmutableList()))
                .carriesTrill(link.ports().stream().anyMatch(Port::carriesTrill))
                .watchedBy(watchedBy(Lists.transform(link.trunkEnds(), Port::id)))
                .drb(
                        link.ownDrb()
                                .map(Port::toString)
                                .or(() -> link.drb().map(drb -> drb.mac().toString()))
                                .orElse(null))
                .designatedVlan(link.designatedVlan())
                .mappedVlans(Lists.transform(link.mapped(), VlanSet::toString))
                .forwarders(forwarders(link))
                .build();
    }

    private static ForeignView foreign(ExternalNeighbor neighbor) {
        return ImmutableForeignView.builder()
                .mac(neighbor.candidate().mac())
                .systemId(neighbor.systemId().toString())
                .nickname(neighbor.nickname())
                .drbPriority(neighbor.candidate().priority())
                .twoWay(neighbor.twoWay())
                .build();
    }

    private List<ForwarderView> forwarders(Link link) {
        List<ForwarderView> views = new ArrayList<>();
        VlanSet unserved = VlanSet.NONE;
        for (Port port : link.ports()) {
            unserved =
                    unserved.union(
                            port.isUp() && port.facesStations()
                                    ? port.config().vlans()
                                    : VlanSet.NONE);
            views.add(of(port, port.gates().open(), ForwarderView.State.FORWARDING).build());
            for (BlockReason block : forwardingState.blockReasons(port)) {
                views.add(
                        of(port, block.vlans(), block.state())
                                .timer(block.timer().orElse(null))
                                .secondsLeft(
                                        block.left()
                                                .map(left -> left.toMillis() / 1000.0)
                                                .orElse(null))
                                .reason(block.reason())
                                .build());
            }
        }
        link.ports().stream()
                .filter(Port::isUp)
                .forEach(
                        port ->
                                views.add(
                                        of(
                                                        port,
                                                        port.guard().mismatched(),
                                                        ForwarderView.State.CONFLICT)
                                                .reason(LinkMemberViews.MISMATCH)
                                                .build()));
        link.foreignAppointments()
                .forEach(
                        (nickname, vlans) ->
                                views.add(
                                        ImmutableForwarderView.builder()
                                                .vlans(vlans)
                                                .state(ForwarderView.State.FOREIGN)
                                                .nickname(nickname)
                                                .build()));
        views.add(
                ImmutableForwarderView.builder()
                        .vlans(
                                views.stream()
                                        .map(ForwarderView::vlans)
                                        .reduce(unserved, VlanSet::minus))
                        .state(ForwarderView.State.UNSERVED)
                        .reason(whyUnserved(link))
                        .build());
        views.removeIf(view -> view.vlans().isEmpty());
        views.sort(comparingInt(view -> view.vlans().first()));
        return views;
    }

    private static String whyUnserved(Link link) {
        if (link.drb().isPresent() && link.ownDrb().isEmpty()) {
            return "the DRB is foreign, and has appointed none of our RBridges";
        }
        return link.mapped().isEmpty()
                ? "no port that has these VLANs can be appointed yet"
                : "the LAN maps VLANs into each other, and their one forwarder does not have these";
    }

    private static ImmutableForwarderView.Builder of(
            Port port, VlanSet vlans, ForwarderView.State state) {
        return ImmutableForwarderView.builder()
                .vlans(vlans)
                .state(state)
                .port(port.id())
                .nickname(port.rbridge().nickname());
    }

    Page<LagView> lags(Query query) {
        List<Lag> lags =
                upPorts(query)
                        .flatMap(port -> port.member().lag().stream())
                        .distinct()
                        .sorted(comparing(Lag::name))
                        .collect(toImmutableList());
        return Page.of(lags, query, new LagViews(context, forwardingState)::view);
    }
}
