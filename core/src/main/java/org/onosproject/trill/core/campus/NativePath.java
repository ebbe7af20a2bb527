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
import org.onosproject.trill.core.fdb.Address;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.Context;
import org.onosproject.trill.core.link.ControlPlane;
import org.onosproject.trill.core.link.Outcome;
import org.onosproject.trill.core.link.Port;
import org.onosproject.trill.core.link.RBridges;
import org.onosproject.trill.core.link.TokenBucket;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.GroupMessage;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Punt;

/**
 * Native frames that reach the controller: it learns from them, and forwards those that the switch
 * did not. It hands them straight to the open gates of their label, so they cross no trunk.
 */
final class NativePath {
    /** The copies that one port's frames may cost in a second. */
    static final int COPIES_PER_SECOND = 1000;

    private static final int S_TAG = 0x88A8;

    private final Context context;
    private final RBridges rbridges;
    private final ControlPlane controlPlane;
    private final Planner planner;
    private final PlanFeed feed;
    private final Residents residents;
    private final SlowPathDrops drops;
    private final Map<Port, TokenBucket> budgets = new WeakHashMap<>();

    NativePath(
            Context context,
            RBridges rbridges,
            ControlPlane controlPlane,
            Planner planner,
            PlanFeed feed,
            Residents residents) {
        this.context = context;
        this.rbridges = rbridges;
        this.controlPlane = controlPlane;
        this.planner = planner;
        this.feed = feed;
        this.residents = residents;
        this.drops = new SlowPathDrops(context, rbridges);
    }

    SlowPathDrops drops() {
        return drops;
    }

    Outcome receive(Port port, EthernetFrame frame, Punt.Reason reason) {
        int vlan = port.vlanOf(frame);
        Attachment gate = feed.attachment(Endpoint.of(port.id(), vlan)).orElse(null);
        // The port knows of a shut gate or a new label before the next flush tells the plan.
        boolean open = port.isUp() && port.gates().open().contains(vlan);
        if (gate == null || (!open && gate.gate() != Attachment.Gate.LEARNING)) {
            return Outcome.GATE_SHUT;
        }
        if (frame.source().isMulticast()
                || frame.source().isBroadcast()
                || frame.source().equals(MacAddress.ZERO)) {
            return Outcome.BAD_SOURCE;
        }
        StationTable.Lesson lesson = learn(port, gate, frame.source());
        if (reason == Punt.Reason.LEARN) {
            return lesson == StationTable.Lesson.OVER_LIMIT
                    ? Outcome.STATION_LIMIT
                    : Outcome.LEARNING_COPY;
        }
        return open ? forward(port, gate, frame) : Outcome.GATE_SHUT;
    }

    private StationTable.Lesson learn(Port port, Attachment gate, MacAddress source) {
        Optional<Endpoint> former =
                residents.stations().find(gate.label(), source).map(Address::endpoint);
        StationTable.Lesson lesson =
                residents.stations().learn(gate.label(), source, gate.endpoint());
        port.stationLearned();
        if (former.filter(at -> !at.equals(gate.endpoint())).isPresent()) {
            controlPlane.suspectLoop(port, gate.endpoint().vlan());
        }
        return lesson;
    }

    private Outcome forward(Port port, Attachment gate, EthernetFrame frame) {
        if (!admit(port, frame)) {
            return Outcome.SLOW_PATH_RATE_LIMITED;
        }
        Optional<GroupMessage> message;
        try {
            message = context.config().snooping() ? GroupMessage.parse(frame) : Optional.empty();
        } catch (MalformedFrameException e) {
            // RFC 4541 section 2.1.1: a damaged message is neither used nor flooded.
            return Outcome.MALFORMED;
        }
        List<Attachment> targets =
                message.isPresent()
                        ? among(
                                port.id(),
                                gate.label(),
                                residents
                                        .snooping()
                                        .hear(gate.label(), gate.endpoint(), message.get()))
                        : targets(port.id(), gate.label(), frame.destination());
        targets.forEach(outlet -> deliver(frame, outlet.endpoint()));
        budget(port).charge(Math.max(0, targets.size() - 1));
        return message.isPresent() ? Outcome.GROUP_MESSAGE : Outcome.SLOW_PATH;
    }

    /** Takes the frame from the port's budget, or tells that it must be dropped. */
    boolean admit(Port port, EthernetFrame frame) {
        drops.arrived(port, frame);
        boolean admitted = budget(port).take(context.now());
        if (!admitted) {
            drops.overBudget(port);
        }
        return admitted;
    }

    /** What the port may still cost the slow path, whether by native frames or by TRILL Data. */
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
        if (open && feed.attachment(at).filter(gate -> gate.label().equals(label)).isPresent()) {
            deliver(frame, at);
        }
    }

    /** Where a frame that entered a label at a port goes. */
    List<Attachment> targets(ConnectPoint from, Label label, MacAddress destination) {
        return among(
                from,
                label,
                residents
                        .stations()
                        .find(label, destination)
                        .filter(station -> !station.isDamped())
                        .map(station -> Set.of(station.endpoint()))
                        .or(() -> residents.receivers(label, destination)));
    }

    /** The receivers, or with none given all of the label's endpoints, that the frame may reach. */
    private List<Attachment> among(
            ConnectPoint from, Label label, Optional<Set<Endpoint>> receivers) {
        return receivers
                .map(some -> some.stream().flatMap(at -> feed.attachment(at).stream()))
                .orElseGet(() -> planner.attachments(label).stream())
                .filter(
                        outlet ->
                                outlet.label().equals(label)
                                        && leadsTo(from, outlet.endpoint(), label))
                .collect(toImmutableList());
    }

    private boolean leadsTo(ConnectPoint from, Endpoint to, Label label) {
        return !to.port().equals(from)
                && rbridges.port(to.port())
                        .filter(port -> port.gates().open().contains(to.vlan()))
                        .isPresent()
                && planner.reaches(from.deviceId(), to.port().deviceId(), label);
    }

    /** Every tag that came with the frame goes, however many (labelling draft, section 7.1). */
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
