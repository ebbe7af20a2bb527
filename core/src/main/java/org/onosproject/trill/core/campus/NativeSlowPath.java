package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.ControlFrameHandler;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.model.TokenBucket;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.GroupMessage;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.RemoteSource;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.packet.TrillData;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.LagShare;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.route.Node;

/**
 * Handles native frames that reach the controller. It learns their sources, and forwards those that
 * the switch did not. It sends them straight to the open gates of their label, so they cross no
 * trunk of ours. Towards foreign RBridges it sends TRILL Data: see {@link SlowPathWalk}.
 */
final class NativeSlowPath {
    /** Where the controller sends one frame: through our gates, and to foreign RBridges. */
    @Tuple
    @Value.Immutable
    interface Delivery {
        List<Attachment> gates();

        List<SlowPathWalk.Exit> exits();
    }

    private final Context context;
    private final RBridges rbridges;
    private final ControlFrameHandler controlFrames;
    private final Planner planner;
    private final PlanReader plan;
    private final PlannerInput plannerInput;
    private final HostTracker hosts;
    private final DropReports drops;
    private final SlowPathLimits limits;

    NativeSlowPath(
            Context context,
            RBridges rbridges,
            ControlFrameHandler controlFrames,
            Planner planner,
            PlannerInput plannerInput,
            HostTracker hosts) {
        this.context = context;
        this.rbridges = rbridges;
        this.controlFrames = controlFrames;
        this.planner = planner;
        this.plan = new PlanReader(rbridges, planner);
        this.plannerInput = plannerInput;
        this.hosts = hosts;
        this.drops = new DropReports(context, rbridges);
        this.limits = new SlowPathLimits(context);
    }

    DropReports drops() {
        return drops;
    }

    PacketDisposition receive(Port port, EthernetFrame frame, Punt.Reason reason) {
        int vlan = port.vlanOf(frame);
        Attachment gate = plannerInput.attachment(Endpoint.of(port.id(), vlan)).orElse(null);
        // The port's state is checked too, because the plan learns of a shut gate or a new label
        // only at the next flush.
        boolean open = port.isUp() && port.gates().open().contains(vlan);
        if (gate == null || (!open && gate.gate() != Attachment.Gate.LEARNING)) {
            return PacketDisposition.GATE_SHUT;
        }
        if (!MacEntry.isStationAddress(frame.source())) {
            return PacketDisposition.BAD_SOURCE;
        }
        if (!port.config().endpoint(vlan).allows(frame.source())) {
            drops.guarded(
                    ImmutableDrops.of(
                                    port.id(),
                                    Drops.Traffic.UNBOUND_SOURCE,
                                    Drops.Cause.FILTERED,
                                    1)
                            .withVlan(vlan));
            return PacketDisposition.SLOW_PATH_GUARDED;
        }
        StationTable.LearnResult result = learn(port, gate, frame.source());
        if (reason == Punt.Reason.ADDRESS_REQUEST) {
            return open ? PacketDisposition.LEARNING_COPY : PacketDisposition.GATE_SHUT;
        }
        if (reason == Punt.Reason.LEARN) {
            if (open) {
                hosts.onDemand().sent(port.id().deviceId(), gate.label(), frame.destination());
            }
            return result == StationTable.LearnResult.OVER_LIMIT
                    ? PacketDisposition.STATION_LIMIT
                    : PacketDisposition.LEARNING_COPY;
        }
        return open ? forward(port, gate, frame) : PacketDisposition.GATE_SHUT;
    }

    private StationTable.LearnResult learn(Port port, Attachment gate, MacAddress source) {
        Optional<Endpoint> former =
                hosts.stations().find(gate.label(), source).map(MacEntry::endpoint);
        // A bond's frames arrive on all its members, which is no move.
        Endpoint here =
                former.filter(at -> gate.lag().isPresent() && gate.lag().equals(lagOf(at)))
                        .orElse(gate.endpoint());
        StationTable.LearnResult result = hosts.stations().learn(gate.label(), source, here);
        port.stationLearned();
        if (former.filter(at -> !at.equals(here)).isPresent()) {
            controlFrames.suspectLoop(port, gate.endpoint().vlan());
        }
        return result;
    }

    /** Takes an egress switch's copy of a frame that a foreign RBridge has ingressed. */
    PacketDisposition receiveRemote(RBridge at, byte[] frame) {
        try {
            RemoteSource source = RemoteSource.parse(frame);
            return learnRemote(at, source.label(), source.mac(), source.ingress());
        } catch (MalformedFrameException e) {
            return PacketDisposition.MALFORMED;
        }
    }

    /** A copy may arrive after the switch or the foreign RBridge has ceased to serve the label. */
    PacketDisposition learnRemote(RBridge at, Label label, MacAddress source, Nickname ingress) {
        if (!MacEntry.isStationAddress(source)) {
            return PacketDisposition.BAD_SOURCE;
        }
        Optional<Node> member =
                planner.foreignNode(ingress).filter(planner.foreignMembers(label)::contains);
        if (member.isEmpty() || !planner.labelsOf(at.device()).contains(label)) {
            return PacketDisposition.LEARNING_COPY;
        }
        return hosts.stations().learnForeign(label, source, member.get().device())
                        == StationTable.LearnResult.OVER_LIMIT
                ? PacketDisposition.STATION_LIMIT
                : PacketDisposition.LEARNING_COPY;
    }

    private Optional<String> lagOf(Endpoint at) {
        return plannerInput.attachment(at).flatMap(Attachment::lag);
    }

    private PacketDisposition forward(Port port, Attachment gate, EthernetFrame frame) {
        int vlan = gate.endpoint().vlan();
        Optional<Drops> storm =
                floodedAs(gate.label(), frame.destination())
                        .flatMap(traffic -> limits.storm(port, vlan, traffic));
        if (storm.isPresent()) {
            drops.guarded(storm.get());
            return PacketDisposition.SLOW_PATH_GUARDED;
        }
        if (!admit(port, vlan, frame)) {
            return PacketDisposition.SLOW_PATH_RATE_LIMITED;
        }
        Optional<GroupMessage> message;
        try {
            message = context.config().snooping() ? GroupMessage.parse(frame) : Optional.empty();
        } catch (MalformedFrameException e) {
            // RFC 4541 section 2.1.1: a damaged message is neither used nor flooded.
            return PacketDisposition.MALFORMED;
        }
        Label label = gate.label();
        Delivery delivery =
                message.isPresent()
                        ? delivery(
                                port.id(),
                                label,
                                frame.destination(),
                                hosts.snooping().hear(label, gate.endpoint(), message.get()))
                        : delivery(port.id(), label, frame.destination());
        for (Attachment target : delivery.gates()) {
            if (!deliver(frame, target.endpoint())) {
                drops.nestedTag(port, vlan);
            }
        }
        delivery.exits().forEach(exit -> encapsulate(port, gate, frame, exit));
        budget(port, vlan)
                .charge(Math.max(0, delivery.gates().size() + delivery.exits().size() - 1));
        return message.isPresent() ? PacketDisposition.GROUP_MESSAGE : PacketDisposition.SLOW_PATH;
    }

    private Optional<StormControl.Traffic> floodedAs(Label label, MacAddress destination) {
        if (destination.isBroadcast()) {
            return Optional.of(StormControl.Traffic.BROADCAST);
        }
        if (destination.isMulticast()) {
            return Optional.of(StormControl.Traffic.MULTICAST);
        }
        return knownStation(label, destination).isPresent()
                ? Optional.empty()
                : Optional.of(StormControl.Traffic.UNKNOWN_UNICAST);
    }

    /** Frames to an address that flaps are flooded, as if it were unknown. */
    private Optional<MacEntry> knownStation(Label label, MacAddress address) {
        return hosts.stations().find(label, address).filter(station -> !station.isDamped());
    }

    /** Charges the frame to its budget. Returns false if the frame must be dropped. */
    boolean admit(Port port, int vlan, EthernetFrame frame) {
        drops.slowPath().arrived(port, vlan, frame);
        boolean admitted = budget(port, vlan).take(context.now());
        if (!admitted) {
            drops.overBudget(port, vlan);
        }
        return admitted;
    }

    /** The rate limit of a VLAN's frames. TRILL Data has no VLAN, and uses the port's. */
    TokenBucket budget(Port port, int vlan) {
        return limits.budget(port, vlan);
    }

    /** Sends a frame of the label through a gate, unless that has shut since the last flush. */
    void egress(EthernetFrame frame, Label label, Endpoint at) {
        boolean open =
                rbridges.port(at.port())
                        .filter(port -> port.gates().open().contains(at.vlan()))
                        .isPresent();
        if (open
                && plannerInput
                        .attachment(at)
                        .filter(gate -> gate.label().equals(label))
                        .isPresent()
                && !deliver(frame, at)) {
            drops.nestedTag(rbridges.port(at.port()).orElseThrow(), at.vlan());
        }
    }

    /** Sends a frame through a gate, or through the member of its aggregation that distributes. */
    void sendTo(EthernetFrame frame, Label label, Endpoint at) {
        egress(
                frame,
                label,
                Stream.concat(plannerInput.attachment(at).stream(), withMembers(at))
                        .filter(NativeSlowPath::isDistributing)
                        .map(Attachment::endpoint)
                        .findFirst()
                        .orElse(at));
    }

    /** Charges a flood that a station has made the campus send to that station's storm control. */
    boolean mayBroadcast(Port port, int vlan) {
        return limits.storm(port, vlan, StormControl.Traffic.BROADCAST).isEmpty();
    }

    /** Where a frame that entered a label at a port goes. */
    Delivery delivery(ConnectPoint from, Label label, MacAddress destination) {
        Optional<MacEntry> station = knownStation(label, destination);
        if (station.filter(MacEntry::isForeign).isPresent()) {
            SlowPathWalk walk = new SlowPathWalk(rbridges, plan, from, label, destination);
            plan.nickname(station.get().endpoint().port().deviceId()).ifPresent(walk::unicast);
            return ImmutableDelivery.of(List.of(), walk.exits());
        }
        return delivery(
                from,
                label,
                destination,
                station.map(known -> Set.of(known.endpoint()))
                        .or(() -> hosts.receivers(label, destination)));
    }

    /** With no receivers given, the frame is flooded. */
    private Delivery delivery(
            ConnectPoint from,
            Label label,
            MacAddress destination,
            Optional<Set<Endpoint>> receivers) {
        if (receivers.isPresent() || planner.foreignMembers(label).isEmpty()) {
            return ImmutableDelivery.of(among(from, label, receivers), List.of());
        }
        SlowPathWalk walk = new SlowPathWalk(rbridges, plan, from, label, destination);
        walk.flood();
        return ImmutableDelivery.of(
                walk.endpointsBeforeExits()
                        .map(endpoints -> openAmong(from, label, endpoints))
                        .orElseGet(() -> among(from, label, receivers)),
                walk.exits());
    }

    /** The plan has already chosen the member of each aggregation that sends the frame. */
    private List<Attachment> openAmong(ConnectPoint from, Label label, List<Endpoint> endpoints) {
        return endpoints.stream()
                .flatMap(at -> plannerInput.attachment(at).stream())
                .filter(gate -> gate.label().equals(label) && leadsTo(from, gate.endpoint(), label))
                .collect(toImmutableList());
    }

    /**
     * The endpoints that the frame may reach, from among the receivers. With no receivers given,
     * all the label's endpoints are considered.
     */
    private List<Attachment> among(
            ConnectPoint from, Label label, Optional<Set<Endpoint>> receivers) {
        Map<Object, Attachment> chosen = new LinkedHashMap<>();
        receivers
                .map(some -> some.stream().flatMap(this::withMembers))
                .orElseGet(() -> planner.attachments(label).stream())
                .filter(
                        egressPort ->
                                egressPort.label().equals(label)
                                        && leadsTo(from, egressPort.endpoint(), label))
                // An aggregation gets one copy.
                .forEach(
                        each ->
                                chosen.merge(
                                        each.lag().<Object>map(lag -> lag).orElse(each.endpoint()),
                                        each,
                                        (a, b) -> isDistributing(a) ? a : b));
        return List.copyOf(chosen.values());
    }

    private Stream<Attachment> withMembers(Endpoint at) {
        return rbridges.port(at.port()).stream()
                .flatMap(port -> port.member().ports().stream())
                .flatMap(
                        port ->
                                plannerInput
                                        .attachment(Endpoint.of(port.id(), at.vlan()))
                                        .stream());
    }

    private static boolean isDistributing(Attachment member) {
        return Optional.ofNullable(member.share()).filter(LagShare::distributing).isPresent();
    }

    private boolean leadsTo(ConnectPoint from, Endpoint to, Label label) {
        return rbridges.port(to.port())
                        .filter(port -> port.gates().open().contains(to.vlan()))
                        .filter(port -> rbridges.port(from).filter(port.member()::isWith).isEmpty())
                        .isPresent()
                && planner.reaches(from.deviceId(), to.port().deviceId(), label);
    }

    private void encapsulate(
            Port in, Attachment gate, EthernetFrame frame, SlowPathWalk.Exit exit) {
        TrillData data =
                TrunkFrames.ingressed(
                        context.config().profile(), in.rbridge().nickname(), gate, frame, exit);
        plan.entry(exit.port().deviceId(), PlanKey.port(exit.port().port()), PortPlan.class)
                .ifPresent(
                        out ->
                                context.send(
                                        exit.port(), TrunkFrames.outer(out, exit.nextHop(), data)));
    }

    /**
     * Sends the frame, without any of the tags that it arrived with (labelling draft, section 7.1).
     * Returns false if the frame is dropped, because the next bridge would read its payload as a
     * tag.
     */
    private boolean deliver(EthernetFrame frame, Endpoint at) {
        Tag original = frame.tags().isEmpty() ? Tag.ofTci(0) : frame.tags().get(0);
        Port port = rbridges.port(at.port()).orElseThrow();
        List<Tag> tags =
                at.vlan() == port.config().untagged()
                        ? List.of()
                        : List.of(ImmutableTag.copyOf(original).withVlan(at.vlan()));
        if (tags.isEmpty() && EthernetFrame.OTHER_TAGS.contains(frame.ethertype())) {
            return false;
        }
        EthernetFrame sent = ImmutableEthernetFrame.copyOf(frame).withTags(tags);
        context.send(at.port(), sent);
        drops.counts().sent(port, at.vlan(), sent);
        return true;
    }
}
