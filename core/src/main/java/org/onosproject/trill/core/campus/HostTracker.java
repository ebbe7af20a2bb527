package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.RangeSet;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.StaticStation;
import org.onosproject.trill.core.fdb.LostAppointments;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.fdb.Snooping;
import org.onosproject.trill.core.fdb.SnoopingDomain;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.Node;

/**
 * Keeps each station and multicast listener behind the current forwarder of its link, and passes
 * them to the planner.
 */
final class HostTracker implements PlannerInput.Listener, StationTable.Listener {
    /** The most addresses that one port announces to its LAN at one handover. */
    static final int ANNOUNCED_PER_HANDOVER = 2048;

    private static final int MIN_PAYLOAD = 46;
    private static final long PUBLISH_GAP = 100;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final StateSerializer serializer;
    private final StationTable stations;
    private final OnDemandLabels onDemand;
    private final Snooping snooping;
    private final LostMembers lostMembers;
    private final FormerNeighbours formerNeighbours;
    private final LostAppointments lostAppointments = new LostAppointments();
    private final Map<SnoopingDomain, Map<MacAddress, Set<Endpoint>>> pruned = new HashMap<>();
    private final Map<Port, List<Attachment>> opened = new LinkedHashMap<>();
    private final Set<Endpoint> inherited = new HashSet<>();
    private Set<MacEntry> staticEntries = Set.of();
    private long publishedAt;
    private boolean floodRolesChanged;

    HostTracker(Context context, RBridges rbridges, Planner planner, StateSerializer serializer) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.serializer = serializer;
        this.lostMembers = new LostMembers(planner);
        this.formerNeighbours = new FormerNeighbours(context, rbridges, planner);
        this.stations = new StationTable(context, this);
        this.onDemand = new OnDemandLabels(context, rbridges, planner, stations);
        this.snooping =
                new Snooping(
                        context,
                        this::configuredRouters,
                        label -> !planner.foreignMembers(label).isEmpty());
    }

    StationTable stations() {
        return stations;
    }

    OnDemandLabels onDemand() {
        return onDemand;
    }

    /** Learns a station that an earlier leader has stored. */
    StationTable.LearnResult restore(StationRecord station) {
        StationTable.LearnResult result = stations.restore(station);
        onDemand.changed(station.label());
        return result;
    }

    Snooping snooping() {
        return snooping;
    }

    LostMembers lostMembers() {
        return lostMembers;
    }

    /** The endpoints that get frames to a group address. It is absent if the frames are flooded. */
    Optional<Set<Endpoint>> receivers(Label label, MacAddress group) {
        return SnoopingDomain.both(label)
                .map(domain -> pruned.getOrDefault(domain, Map.of()).get(group))
                .filter(Objects::nonNull)
                .findFirst();
    }

    /** Whether the domain's groups go only to their listeners and its routers. */
    boolean isPruning(SnoopingDomain domain) {
        return snooping.isPruning(domain);
    }

    /**
     * How often an RBridge has ceased to be the label's Appointed Forwarder on one of its ports.
     */
    long lostCount(DeviceId device, Label label) {
        return lostAppointments.count(device, label);
    }

    /** Forgets stations behind a foreign RBridge. Frames to them are flooded until they speak. */
    void forgetForeign(DeviceId foreignNode, RangeSet<Label> labels) {
        stations.forgetForeign(foreignNode, labels::contains);
    }

    /** Gives a copy of a campus the stations behind foreign RBridges, which no snapshot has. */
    void copyForeignFrom(HostTracker original) {
        for (MacEntry station : original.stations.all()) {
            if (station.isForeign() && !station.isDamped()) {
                stations.learnForeign(
                        station.label(), station.mac(), station.endpoint().port().deviceId());
            }
        }
    }

    /** A station behind a foreign RBridge is not stored: a new leader knows no route to it. */
    @Override
    public void located(MacEntry address) {
        address.senders()
                .ifPresentOrElse(
                        senders ->
                                planner.stations(address.label())
                                        .place(address.mac(), address.endpoint(), senders),
                        () ->
                                planner.putStation(
                                        address.label(), address.mac(), address.endpoint()));
        if (!address.isForeign()) {
            serializer.station(
                    address.label(),
                    address.mac(),
                    Optional.of(address)
                            .filter(each -> !each.isConfigured())
                            .map(StationRecord::of));
        }
    }

    @Override
    public void lost(MacEntry address) {
        planner.removeStation(address.label(), address.mac());
        if (!address.isForeign()) {
            serializer.station(address.label(), address.mac(), Optional.empty());
        }
    }

    @Override
    public void flooded(Label label, MacAddress mac, ImmutableSet<DeviceId> switches) {
        planner.stations(label).flood(mac, switches);
    }

    @Override
    public void changed(Port port, @Nullable Attachment before, @Nullable Attachment after) {
        if (after != null) {
            stations.load().attached(after.label(), port.id().deviceId());
            onDemand.changed(after.label());
            if (before == null || !before.label().equals(after.label())) {
                lostAppointments.appointed(port.id().deviceId(), after.label());
            }
        }
        if (before != null) {
            stations.load().detached(before.label(), port.id().deviceId());
            onDemand.changed(before.label());
        }
        if (before != null && (after == null || !after.label().equals(before.label()))) {
            lostAppointments.lost(port.id().deviceId(), before.label());
            transferStations(port, before);
            if (!planner.labels().contains(before.label())) {
                stations.forgetForeign(before.label(), node -> true);
                stations.load().setForeignMembers(before.label(), 0);
                lostMembers.forget(before.label());
            }
        } else if (before != null && !before.lag().equals(requireNonNull(after).lag())) {
            otherMember(before).ifPresent(to -> stations.handOver(before.endpoint(), to));
        }
        floodRolesChanged |=
                after != null
                        && after.share() != null
                        && (before == null || !Objects.equals(before.share(), after.share()));
        if (after != null
                && isOpen(after)
                && (!isOpen(before) || !after.label().equals(requireNonNull(before).label()))) {
            opened.computeIfAbsent(port, key -> new ArrayList<>()).add(after);
        }
        if (port.config().multicastRouter()) {
            Stream.of(before, after)
                    .filter(Objects::nonNull)
                    .forEach(each -> snooping.markChanged(each.label()));
        }
    }

    private static boolean isOpen(@Nullable Attachment attachment) {
        return attachment != null && attachment.gate() == Attachment.Gate.OPEN;
    }

    private void transferStations(Port port, Attachment gone) {
        Endpoint from = gone.endpoint();
        Optional<Endpoint> successor =
                port.link()
                        .forwarder(port, from.vlan())
                        .filter(next -> next.port() != port && next.label().equals(gone.label()))
                        .map(PortVlan::endpoint)
                        .or(() -> otherMember(gone));
        if (successor.isPresent()) {
            stations.handOver(from, successor.get());
        } else if (port.isUp()) {
            stations.forget(from);
        } else {
            stations.wentDown(from);
        }
        snooping.handOver(gone.label(), from, successor);
        boolean known = inherited.remove(from) || isOpen(gone);
        successor
                .filter(to -> known && !successor.equals(otherMember(gone)))
                .ifPresent(inherited::add);
    }

    /** The stations behind an aggregation are kept at any one of its members. */
    private Optional<Endpoint> otherMember(Attachment member) {
        return member.lag()
                .flatMap(
                        lag ->
                                planner.attachments(member.label()).stream()
                                        .filter(
                                                other ->
                                                        other.lag().equals(member.lag())
                                                                && !other.endpoint()
                                                                        .equals(member.endpoint()))
                                        .map(Attachment::endpoint)
                                        .min(Endpoint.ORDER));
    }

    /**
     * Forgets the port's stations, which may be behind another port now. Frames to them are flooded
     * until they are learned again.
     */
    void flushMacs(Port port, VlanSet vlans) {
        port.gates()
                .appointed()
                .intersect(vlans)
                .forEach(vlan -> stations.forget(Endpoint.of(port.id(), vlan)));
    }

    /** Puts each static station behind whichever port now forwards for its configured one. */
    void placeStaticStations() {
        Set<MacEntry> placed = new LinkedHashSet<>();
        for (StaticStation station : context.config().stations()) {
            Endpoint configured = station.endpoint();
            Label label = context.config().port(configured.port()).label(configured.vlan());
            rbridges.port(configured.port())
                    .filter(port -> port.config().vlans().contains(configured.vlan()))
                    .flatMap(port -> port.link().forwarder(port, configured.vlan()))
                    .filter(forwarder -> forwarder.label().equals(label))
                    .ifPresent(
                            forwarder ->
                                    placed.add(
                                            stations.putStatic(
                                                    label, station.mac(), forwarder.endpoint())));
        }
        Sets.difference(staticEntries, placed).forEach(stations::remove);
        staticEntries = placed;
    }

    /**
     * Updates snooping and announces addresses for the gates that have opened since the last call.
     * Returns true if there were any, or if a flood role has changed, which must also be stored
     * first.
     */
    boolean onVlansOpened() {
        formerNeighbours.update();
        opened.forEach(
                (port, gates) -> {
                    gates.stream()
                            .filter(gate -> !inherited.remove(gate.endpoint()))
                            .forEach(gate -> snooping.opened(gate.label(), gate.endpoint()));
                    gates.forEach(gate -> stations.reopened(gate.endpoint(), gate.label()));
                    forgetBehindNeighbours(port, gates);
                    announceMacs(port, gates);
                });
        return forgetOpened();
    }

    /**
     * Clears the list of newly opened gates, and returns true if there were any. After a restore
     * this skips the gates that an earlier leader opened.
     */
    boolean forgetOpened() {
        boolean any = !opened.isEmpty() || floodRolesChanged;
        opened.clear();
        floodRolesChanged = false;
        return any;
    }

    /**
     * A station behind a foreign RBridge of the port's own link may be on that link. Frames to it
     * must now leave by this port, and the LAN's bridges must not be told that it is behind us.
     */
    private void forgetBehindNeighbours(Port port, List<Attachment> gates) {
        Set<Long> neighbours = formerNeighbours.on(port.link());
        if (neighbours.isEmpty()) {
            return;
        }
        for (Attachment gate : gates) {
            Set<DeviceId> nodes =
                    planner.foreignMembers(gate.label()).stream()
                            .filter(node -> neighbours.contains(node.systemId()))
                            .map(Node::device)
                            .collect(toImmutableSet());
            stations.forgetForeign(gate.label(), nodes::contains);
        }
    }

    /**
     * Sends one frame with each remote MAC address as its source, so that the LAN's bridges learn
     * the new forwarder's port. The frames go to All-RBridges: bridges flood them, stations ignore
     * them, and no RBridge ingresses them.
     */
    private void announceMacs(Port port, List<Attachment> gates) {
        if (!port.wasSharedLink()) {
            return;
        }
        int left = ANNOUNCED_PER_HANDOVER;
        for (Attachment gate : gates) {
            for (MacEntry station : stations.in(gate.label())) {
                if (!station.endpoint().equals(gate.endpoint())
                        && !station.isDamped()
                        && left-- > 0) {
                    context.send(
                            port.id(),
                            ImmutableEthernetFrame.of(
                                    ControlFrames.ALL_RBRIDGES,
                                    station.mac(),
                                    port.tagsFor(gate.endpoint().vlan(), 0),
                                    ControlFrames.PROBE_ETHERTYPE,
                                    new byte[MIN_PAYLOAD]));
                }
            }
        }
    }

    /**
     * Passes to the planner which labels are on demand, and the changed groups. Unless a gate has
     * just opened, changes of groups are batched, so that a flood of reports costs little.
     */
    void publishGroups(boolean atOnce) {
        onDemand.update();
        lostMembers.update();
        Set<Label> changed = planner.takeForeignMembershipChanges();
        changed.forEach(this::followForeignMembers);
        if (!atOnce && changed.isEmpty() && context.now() - publishedAt < PUBLISH_GAP) {
            return;
        }
        for (SnoopingDomain domain : snooping.takeChanged()) {
            publishedAt = context.now();
            Map<MacAddress, Set<Endpoint>> before = pruned.getOrDefault(domain, Map.of());
            // Frames to a group for which a switch has no room are flooded.
            Map<MacAddress, Set<Endpoint>> after = new LinkedHashMap<>(snooping.receivers(domain));
            after.keySet()
                    .removeIf(
                            group ->
                                    !before.containsKey(group)
                                            && !stations.load().hasRoom(domain.label()));
            stations.load().addGroups(domain.label(), after.size() - before.size());
            Sets.difference(before.keySet(), after.keySet())
                    .forEach(group -> planner.removeGroup(domain.label(), group));
            after.forEach(
                    (group, receivers) -> {
                        if (!receivers.equals(before.get(group))) {
                            planner.putGroup(domain.label(), group, receivers);
                        }
                    });
            pruned.compute(domain, (key, old) -> after.isEmpty() ? null : after);
            serializer.groups(domain, snooping.record(domain));
        }
    }

    private void followForeignMembers(Label label) {
        Set<DeviceId> members =
                planner.foreignMembers(label).stream().map(Node::device).collect(toImmutableSet());
        stations.forgetForeign(label, node -> !members.contains(node));
        stations.load()
                .setForeignMembers(label, planner.labels().contains(label) ? members.size() : 0);
        snooping.foreignMembersChanged(label);
    }

    private Set<Endpoint> configuredRouters(Label label) {
        return planner.attachments(label).stream()
                .map(Attachment::endpoint)
                .filter(
                        at ->
                                rbridges.port(at.port()).stream()
                                        .flatMap(port -> port.link().ports().stream())
                                        .anyMatch(port -> port.config().multicastRouter()))
                .collect(toImmutableSet());
    }
}
