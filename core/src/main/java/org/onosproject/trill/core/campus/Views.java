package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.onlab.packet.IpAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.GroupView;
import org.onosproject.trill.api.view.ImmutableGroupView;
import org.onosproject.trill.api.view.ImmutableLabelView;
import org.onosproject.trill.api.view.ImmutableRBridgeView;
import org.onosproject.trill.api.view.ImmutableStationView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.api.view.WireView;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.packet.GroupMessage;
import org.onosproject.trill.core.plan.Attachment;

/** Reads a campus for its operators. */
final class Views implements CampusViews {
    private final Parts parts;
    private final Function<TraceRequest, TraceView> tracer;
    private final LinkViews linkViews;

    Views(Parts parts, Function<TraceRequest, TraceView> tracer) {
        this.parts = parts;
        this.tracer = tracer;
        this.linkViews = new LinkViews(parts);
    }

    @Override
    public Status status() {
        return new Health(parts, Map.of()).status();
    }

    @Override
    public List<RBridgeView> rbridges() {
        return parts.rbridges.all().stream()
                .sorted(comparing(RBridge::toString))
                .map(this::rbridge)
                .collect(toImmutableList());
    }

    private RBridgeView rbridge(RBridge rbridge) {
        RBridgeView.State away =
                parts.fencing.isFenced(rbridge) ? RBridgeView.State.FENCED : RBridgeView.State.LOST;
        return ImmutableRBridgeView.builder()
                .device(rbridge.device())
                .nickname(rbridge.nickname())
                .systemId(rbridge.systemId().toString())
                .state(
                        rbridge.isSynchronized()
                                ? RBridgeView.State.UP
                                : rbridge.isConnected() ? RBridgeView.State.SYNCING : away)
                .drained(rbridge.config().drained())
                .singleTag(rbridge.config().singleTag())
                .treeRootPriority(rbridge.config().treeRootPriority())
                .trunks(
                        (int)
                                rbridge.ports().stream()
                                        .filter(port -> port.trunk().isAdmitted())
                                        .count())
                .labels(LspOriginator.labelsOf(rbridge).size())
                .ethertypes(parts.forwardingTests.carriedEthertypes(rbridge.device()))
                .build();
    }

    @Override
    public Page<PortView> ports(Query query) {
        Map<ConnectPoint, Supplier<PortView>> found = new TreeMap<>(Endpoint.PORT_ORDER);
        ports(port -> matches(port, query))
                .forEach(port -> found.put(port.id(), () -> linkViews.port(port)));
        parts.inventory
                .down()
                .forEach(
                        (port, mac) -> {
                            if (query.label() == null && query.passes(port) && query.passes(mac)) {
                                found.put(port, () -> linkViews.downPort(port, mac));
                            }
                        });
        return Page.of(List.copyOf(found.values()), query, Supplier::get);
    }

    @Override
    public Page<WireView> wire(Query query) {
        WireViews wire = new WireViews(parts);
        return Page.of(
                ports(port -> matches(port, query) && wire.hasView(port))
                        .collect(toImmutableList()),
                query,
                wire::view);
    }

    @Override
    public Page<LinkView> links(Query query) {
        List<Map.Entry<ConnectPoint, Supplier<LinkView>>> found = new ArrayList<>();
        for (Link link : links(port -> matches(port, query))) {
            if (!linkViews.isDownTrunk(link)) {
                found.add(Map.entry(link.ports().get(0).id(), () -> linkViews.link(link)));
            }
        }
        for (List<ConnectPoint> ends : parts.knownTrunks.down()) {
            if (query.label() == null
                    && query.mac() == null
                    && ends.stream().anyMatch(query::passes)) {
                found.add(Map.entry(ends.get(0), () -> linkViews.downTrunk(ends)));
            }
        }
        found.sort(Map.Entry.comparingByKey(Endpoint.PORT_ORDER));
        return Page.of(found, query, each -> each.getValue().get());
    }

    private Stream<Port> ports(Predicate<Port> wanted) {
        return parts.rbridges.ports().filter(Port::isUp).filter(wanted).sorted(Port.ORDER);
    }

    private List<Link> links(Predicate<Port> wanted) {
        return ports(wanted).map(Port::link).distinct().collect(toImmutableList());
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

    @Override
    public List<TreeView> trees() {
        return parts.planner.trees();
    }

    @Override
    public Page<LabelView> labels(Query query) {
        List<Label> labels =
                parts.planner.labels().stream()
                        .filter(query::passes)
                        .filter(
                                label ->
                                        parts.planner.attachments(label).stream()
                                                .anyMatch(
                                                        each ->
                                                                query.passes(
                                                                        each.endpoint().port())))
                        .sorted()
                        .collect(toImmutableList());
        return Page.of(labels, query, this::label);
    }

    private LabelView label(Label label) {
        Collection<Attachment> attachments = parts.planner.attachments(label);
        return ImmutableLabelView.builder()
                .label(label)
                .endpoints(sorted(attachments.stream().map(Attachment::endpoint)))
                .open(
                        sorted(
                                attachments.stream()
                                        .filter(each -> each.gate() == Attachment.Gate.OPEN)
                                        .map(Attachment::endpoint)))
                .tree(parts.planner.treeOf(label))
                .branches(parts.planner.branches(label))
                .stations(parts.hosts.stations().in(label).size())
                .build();
    }

    @Override
    public Page<StationView> stations(Query query) {
        StationTable table = parts.hosts.stations();
        Label label = query.label();
        List<MacEntry> found =
                (label == null ? table.all() : table.in(label))
                        .stream()
                                .filter(
                                        each ->
                                                query.passes(each.endpoint().port())
                                                        && query.passes(each.mac()))
                                .sorted(
                                        comparing(MacEntry::label)
                                                .thenComparingLong(each -> each.mac().toLong()))
                                .collect(toImmutableList());
        return Page.of(found, query, this::station);
    }

    private StationView station(MacEntry address) {
        ConnectPoint port = address.endpoint().port();
        long left =
                address.seenAt()
                        + parts.context.config().stationAge().toMillis()
                        - parts.context.now();
        return ImmutableStationView.builder()
                .mac(address.mac())
                .label(address.label())
                .port(port)
                .vlan(address.endpoint().vlan())
                .nickname(parts.rbridges.get(port.deviceId()).orElseThrow().nickname())
                .confidence(address.confidence())
                .secondsLeft(address.isConfigured() ? null : Math.max(0, left) / 1000.0)
                .damped(address.isDamped())
                .moves(address.moves())
                .build();
    }

    @Override
    public Page<GroupView> groups(Query query) {
        List<GroupView> views = new ArrayList<>();
        parts.hosts
                .snooping()
                .domains()
                .forEach(
                        (domain, groups) -> {
                            Map<IpAddress, Set<Endpoint>> listeners = groups.listeners();
                            listeners.keySet().stream()
                                    .collect(Collectors.groupingBy(GroupMessage::macOf))
                                    .forEach(
                                            (mac, addresses) ->
                                                    views.add(
                                                            ImmutableGroupView.builder()
                                                                    .label(domain.label())
                                                                    .mac(mac)
                                                                    .groups(
                                                                            Lists.transform(
                                                                                    addresses,
                                                                                    IpAddress
                                                                                            ::toString))
                                                                    .listeners(
                                                                            sorted(
                                                                                    addresses
                                                                                            .stream()
                                                                                            .flatMap(
                                                                                                    address ->
                                                                                                            listeners
                                                                                                                    .getOrDefault(
                                                                                                                            address,
                                                                                                                            Set
                                                                                                                                    .of())
                                                                                                                    .stream())))
                                                                    .routers(
                                                                            sorted(
                                                                                    parts
                                                                                            .hosts
                                                                                            .snooping()
                                                                                            .routers(
                                                                                                    domain)
                                                                                            .stream()))
                                                                    .pruned(
                                                                            parts.hosts
                                                                                    .receivers(
                                                                                            domain
                                                                                                    .label(),
                                                                                            mac)
                                                                                    .isPresent())
                                                                    .build()));
                        });
        views.removeIf(
                view ->
                        !query.passes(view.label())
                                || !query.passes(view.mac())
                                || view.listeners().stream()
                                        .noneMatch(at -> query.passes(at.port())));
        views.sort(comparing(GroupView::label).thenComparingLong(view -> view.mac().toLong()));
        return Page.of(views, query, view -> view);
    }

    private static List<Endpoint> sorted(Stream<Endpoint> endpoints) {
        return endpoints.distinct().sorted(Endpoint.ORDER).collect(toImmutableList());
    }

    @Override
    public List<ConflictView> conflicts() {
        return parts.conflicts.views();
    }

    @Override
    public TraceView trace(TraceRequest request) {
        return tracer.apply(request);
    }

    @Override
    public List<byte[]> lsps() {
        return parts.lspOriginator.frames();
    }
}
