package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.ControlFrameHandler;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.model.TokenBucket;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.GroupMessage;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Punt;

/**
 * Handles native frames that reach the controller. It learns their sources, and forwards those that
 * the switch did not. It sends them straight to the open gates of their label, so they cross no
 * trunk.
 */
final class NativeSlowPath {
    /** The copies that one port's frames may cost in a second. */
    static final int COPIES_PER_SECOND = 1000;

    private static final int S_TAG = 0x88A8;

    private final Context context;
    private final RBridges rbridges;
    private final ControlFrameHandler controlFrames;
    private final Planner planner;
    private final PlannerInput plannerInput;
    private final HostTracker hosts;
    private final SlowPathDrops drops;
    private final Map<Port, TokenBucket> budgets = new WeakHashMap<>();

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
        this.plannerInput = plannerInput;
        this.hosts = hosts;
        this.drops = new SlowPathDrops(context, rbridges);
    }

    SlowPathDrops drops() {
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
        StationTable.LearnResult result = learn(port, gate, frame.source());
        if (reason == Punt.Reason.LEARN) {
            return result == StationTable.LearnResult.OVER_LIMIT
                    ? PacketDisposition.STATION_LIMIT
                    : PacketDisposition.LEARNING_COPY;
        }
        return open ? forward(port, gate, frame) : PacketDisposition.GATE_SHUT;
    }

    private StationTable.LearnResult learn(Port port, Attachment gate, MacAddress source) {
        Optional<Endpoint> former =
                hosts.stations().find(gate.label(), source).map(MacEntry::endpoint);
        StationTable.LearnResult result =
                hosts.stations().learn(gate.label(), source, gate.endpoint());
        port.stationLearned();
        if (former.filter(at -> !at.equals(gate.endpoint())).isPresent()) {
            controlFrames.suspectLoop(port, gate.endpoint().vlan());
        }
        return result;
    }

    private PacketDisposition forward(Port port, Attachment gate, EthernetFrame frame) {
        if (!admit(port, frame)) {
            return PacketDisposition.SLOW_PATH_RATE_LIMITED;
        }
        Optional<GroupMessage> message;
        try {
            message = context.config().snooping() ? GroupMessage.parse(frame) : Optional.empty();
        } catch (MalformedFrameException e) {
            // RFC 4541 section 2.1.1: a damaged message is neither used nor flooded.
            return PacketDisposition.MALFORMED;
        }
        List<Attachment> targets =
                message.isPresent()
                        ? among(
                                port.id(),
                                gate.label(),
                                hosts.snooping().hear(gate.label(), gate.endpoint(), message.get()))
                        : targets(port.id(), gate.label(), frame.destination());
        targets.forEach(egressPort -> deliver(frame, egressPort.endpoint()));
        budget(port).charge(Math.max(0, targets.size() - 1));
        return message.isPresent() ? PacketDisposition.GROUP_MESSAGE : PacketDisposition.SLOW_PATH;
    }

    /** Charges the frame to the port's rate limit. Returns false if the frame must be dropped. */
    boolean admit(Port port, EthernetFrame frame) {
        drops.arrived(port, frame);
        boolean admitted = budget(port).take(context.now());
        if (!admitted) {
            drops.overBudget(port);
        }
        return admitted;
    }

    /** The port's rate limit on the slow path, which native frames and TRILL Data share. */
    TokenBucket budget(Port port) {
        return budgets.computeIfAbsent(
                port, key -> new TokenBucket(COPIES_PER_SECOND, COPIES_PER_SECOND));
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
                        .isPresent()) {
            deliver(frame, at);
        }
    }

    /** Where a frame that entered a label at a port goes. */
    List<Attachment> targets(ConnectPoint from, Label label, MacAddress destination) {
        return among(
                from,
                label,
                hosts.stations()
                        .find(label, destination)
                        .filter(station -> !station.isDamped())
                        .map(station -> Set.of(station.endpoint()))
                        .or(() -> hosts.receivers(label, destination)));
    }

    /**
     * The endpoints that the frame may reach, from among the receivers. With no receivers given,
     * all the label's endpoints are considered.
     */
    private List<Attachment> among(
            ConnectPoint from, Label label, Optional<Set<Endpoint>> receivers) {
        return receivers
                .map(some -> some.stream().flatMap(at -> plannerInput.attachment(at).stream()))
                .orElseGet(() -> planner.attachments(label).stream())
                .filter(
                        egressPort ->
                                egressPort.label().equals(label)
                                        && leadsTo(from, egressPort.endpoint(), label))
                .collect(toImmutableList());
    }

    private boolean leadsTo(ConnectPoint from, Endpoint to, Label label) {
        return !to.port().equals(from)
                && rbridges.port(to.port())
                        .filter(port -> port.gates().open().contains(to.vlan()))
                        .isPresent()
                && planner.reaches(from.deviceId(), to.port().deviceId(), label);
    }

    /**
     * Sends the frame, without any of the tags that it arrived with (labelling draft, section 7.1).
     */
    private void deliver(EthernetFrame frame, Endpoint at) {
        int priority = frame.tags().isEmpty() ? 0 : frame.tags().get(0).priority();
        Port port = rbridges.port(at.port()).orElseThrow();
        List<Tag> tags = port.tagsFor(at.vlan(), priority);
        if (tags.isEmpty() && frame.ethertype() == S_TAG && port.link().isShared()) {
            // Another switch on that LAN may take the S-tag for a C-tag, and so for another
            // tenant's.
            return;
        }
        context.send(at.port(), ImmutableEthernetFrame.copyOf(frame).withTags(tags));
    }
}
