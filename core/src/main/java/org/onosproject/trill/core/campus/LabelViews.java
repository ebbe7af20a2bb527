package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Comparator.comparing;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.GroupView;
import org.onosproject.trill.api.view.ImmutableGroupView;
import org.onosproject.trill.api.view.ImmutableLabelView;
import org.onosproject.trill.api.view.ImmutableStationView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.fdb.SnoopingDomain;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.GroupMessage;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.Planner;

/** Describes labels, and the stations and multicast groups in them. */
final class LabelViews {
    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final PlanReader plan;
    private final HostTracker hosts;

    LabelViews(Context context, RBridges rbridges, Planner planner, HostTracker hosts) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.plan = new PlanReader(rbridges, planner);
        this.hosts = hosts;
    }

    Page<LabelView> labels(Query query) {
        Label wanted = query.label();
        List<Label> labels =
                (wanted == null ? planner.labels().stream() : Stream.of(wanted))
                        .filter(
                                label ->
                                        planner.attachments(label).stream()
                                                .anyMatch(
                                                        each ->
                                                                query.passes(
                                                                        each.endpoint().port())))
                        .sorted()
                        .collect(toImmutableList());
        return Page.of(labels, query, this::label);
    }

    private LabelView label(Label label) {
        Collection<Attachment> attachments = planner.attachments(label);
        return ImmutableLabelView.builder()
                .label(label)
                .endpoints(sorted(attachments.stream().map(Attachment::endpoint)))
                .open(
                        sorted(
                                attachments.stream()
                                        .filter(each -> each.gate() == Attachment.Gate.OPEN)
                                        .map(Attachment::endpoint)))
                .tree(planner.treeOf(label))
                .branches(planner.branches(label))
                .stations(hosts.stations().in(label).size())
                .build();
    }

    Page<StationView> stations(Query query) {
        StationTable table = hosts.stations();
        Label label = query.label();
        List<MacEntry> found =
                (label == null ? table.all() : table.in(label))
                        .stream()
                                .filter(
                                        each ->
                                                query.passes(each.endpoint().port())
                                                        && query.passes(each.mac())
                                                        && nickname(each).isPresent())
                                .sorted(
                                        comparing(MacEntry::label)
                                                .thenComparingLong(each -> each.mac().toLong()))
                                .collect(toImmutableList());
        return Page.of(found, query, this::station);
    }

    private StationView station(MacEntry address) {
        ConnectPoint port = address.endpoint().port();
        long left = address.seenAt() + context.config().stationAge().toMillis() - context.now();
        return ImmutableStationView.builder()
                .mac(address.mac())
                .label(address.label())
                .port(port)
                .vlan(address.endpoint().vlan())
                .nickname(nickname(address).orElseThrow())
                .confidence(address.confidence())
                .secondsLeft(address.isConfigured() ? null : Math.max(0, left) / 1000.0)
                .damped(address.isDamped())
                .lag(rbridges.port(port).map(LagViews::nameOf).orElse(null))
                .moves(address.moves())
                .build();
    }

    /** It is absent for a foreign RBridge that has left since the last flush. */
    private Optional<Nickname> nickname(MacEntry address) {
        return plan.nickname(address.endpoint().port().deviceId());
    }

    /**
     * The stations at our own ports, in no order, and no more than so many in all and for one port.
     */
    List<AttachedStation> attached(int inAll, int perPort) {
        Multiset<ConnectPoint> taken = HashMultiset.create();
        return hosts.stations().all().stream()
                .filter(each -> !each.isForeign() && taken.add(each.endpoint().port(), 1) < perPort)
                .limit(inAll)
                .map(this::attached)
                .collect(toImmutableList());
    }

    private AttachedStation attached(MacEntry address) {
        Endpoint at = address.endpoint();
        Stream<ConnectPoint> ports =
                rbridges.port(at.port())
                        .map(port -> port.member().ports().stream().map(Port::id))
                        .orElseGet(() -> Stream.of(at.port()));
        return ImmutableAttachedStation.of(
                address.mac(),
                address.label(),
                context.config().port(at.port()).untagged() == at.vlan()
                        ? VlanSet.NO_VLAN
                        : at.vlan(),
                ports.collect(toImmutableSet()));
    }

    Page<GroupView> groups(Query query) {
        List<GroupView> views = new ArrayList<>();
        hosts.snooping()
                .domains()
                .forEach((domain, groups) -> addGroups(domain, groups.listeners(), views));
        views.removeIf(
                view ->
                        !query.passes(view.label())
                                || !query.passes(view.mac())
                                || view.listeners().stream()
                                        .noneMatch(at -> query.passes(at.port())));
        views.sort(comparing(GroupView::label).thenComparingLong(view -> view.mac().toLong()));
        return Page.of(views, query, view -> view);
    }

    /** Adds one view for each MAC address, which several IP groups may share. */
    private void addGroups(
            SnoopingDomain domain, Map<IpAddress, Set<Endpoint>> listeners, List<GroupView> views) {
        Map<MacAddress, List<IpAddress>> byMac =
                listeners.keySet().stream().collect(Collectors.groupingBy(GroupMessage::macOf));
        for (Map.Entry<MacAddress, List<IpAddress>> group : byMac.entrySet()) {
            Stream<Endpoint> members =
                    group.getValue().stream()
                            .flatMap(address -> listeners.getOrDefault(address, Set.of()).stream());
            views.add(
                    ImmutableGroupView.builder()
                            .label(domain.label())
                            .mac(group.getKey())
                            .groups(Lists.transform(group.getValue(), IpAddress::toString))
                            .listeners(sorted(members))
                            .routers(sorted(hosts.snooping().routers(domain).stream()))
                            .pruned(hosts.receivers(domain.label(), group.getKey()).isPresent())
                            .build());
        }
    }

    private static List<Endpoint> sorted(Stream<Endpoint> endpoints) {
        return endpoints.distinct().sorted(Endpoint.ORDER).collect(toImmutableList());
    }
}
