package org.onosproject.trill.core.link;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableProbe;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.packet.Tag;

/** Sends and reads the probes that find cables, watch datapaths and time the control channels. */
final class Prober {
    private static final List<Tag> TWO_TAGS = List.of(Tag.ofTci(1), Tag.ofTci(1));

    private final Context context;
    private final RBridges rbridges;
    private final Signer signer;
    private final Agenda agenda;

    Prober(Context context, RBridges rbridges, Signer signer, Agenda agenda) {
        this.context = context;
        this.rbridges = rbridges;
        this.signer = signer;
        this.agenda = agenda;
    }

    /**
     * Once in each probe interval. The loop goes last, so that its return vouches for the echoes.
     */
    void probe(RBridge rbridge) {
        for (Port port : rbridge.ports()) {
            if (port.canHear() && isWatching(port)) {
                requestEchoes(port);
            }
        }
        loop(rbridge, PortNumber.CONTROLLER, List.of());
    }

    /**
     * At each tick between those. A full trunk drops echoes as it does other frames, so three that
     * are lost in a row would not show that it has failed.
     */
    void repeatOverdueEchoes(RBridge rbridge) {
        for (Port port : rbridge.ports()) {
            if (port.trunk().isAdmitted()
                    && port.canHear()
                    && port.hears().stream()
                            .anyMatch(each -> each.isEchoOverdue(context.probeInterval()))) {
                requestEchoes(port);
            }
        }
    }

    /**
     * The carriage needs a switch that reads two tags, and OpenFlow has no way to ask. So a loop
     * with two goes through the switch's rules, which remove one if they can see behind both.
     */
    void testTags(RBridge rbridge) {
        if (!rbridge.speaksTrill()) {
            loop(rbridge, PortNumber.TABLE, TWO_TAGS);
        }
    }

    private void loop(RBridge rbridge, PortNumber through, List<Tag> tags) {
        context.send(
                new ConnectPoint(rbridge.device(), through),
                ImmutableEthernetFrame.of(
                        ControlFrames.NEAREST_BRIDGE,
                        rbridge.mac(),
                        tags,
                        ControlFrames.PROBE_ETHERTYPE,
                        payload(Probe.Kind.LOOP, rbridge, 0)));
    }

    private static boolean isWatching(Port port) {
        return port.trunk().cablePeer() != null
                || (TrunkAdmission.wantsLanTransit(port.config()) && !port.hears().isEmpty())
                || port.hears().stream().anyMatch(each -> !each.sender().rbridge().isInTouch());
    }

    /** With each round of Hellos. A switch that cannot send Hellos is found by its echo. */
    void accompanyHellos(Port port, boolean anyMute) {
        if (port.config().mode() != PortConfig.Mode.ACCESS) {
            send(port, Probe.Kind.CABLE, ControlFrames.NEAREST_BRIDGE, List.of());
        }
        if (anyMute && !isWatching(port)) {
            requestEchoes(port);
        }
    }

    private void requestEchoes(Port port) {
        port.hears().forEach(Adjacency::echoRequested);
        IntStream contacts =
                port.hears().stream()
                        .filter(each -> !each.sender().rbridge().isInTouch())
                        .mapToInt(Adjacency::arrivedVlan);
        IntStream.concat(IntStream.of(port.designatedVlan()), contacts)
                .filter(VlanSet::isVlan)
                .distinct()
                .forEach(
                        vlan ->
                                send(
                                        port,
                                        Probe.Kind.ECHO,
                                        ControlFrames.ECHO_REQUEST,
                                        port.tagsFor(vlan, ControlFrames.PRIORITY)));
    }

    private void send(Port port, Probe.Kind kind, MacAddress destination, List<Tag> tags) {
        context.send(
                port.id(),
                ImmutableEthernetFrame.of(
                        destination,
                        port.mac(),
                        tags,
                        ControlFrames.PROBE_ETHERTYPE,
                        payload(kind, port.rbridge(), port.number().toLong())));
    }

    byte[] payload(Probe.Kind kind, RBridge sender, long port) {
        return signer.sign(
                ImmutableProbe.of(kind, 0, sender.systemId(), port, context.now()).toBytes());
    }

    void receiveLoop(RBridge rbridge, EthernetFrame frame) throws MalformedFrameException {
        Probe probe = Probe.parse(frame.payload());
        if (probe.kind() == Probe.Kind.LOOP
                && probe.sender().equals(rbridge.systemId())
                && signer.verify(probe, frame.payload())) {
            if (frame.tags().isEmpty()) {
                rbridge.clock().loopReturned(probe.sentAt());
            } else {
                rbridge.setReadsOneTag(frame.tags().size() == TWO_TAGS.size());
            }
        }
    }

    Outcome receive(Port port, EthernetFrame frame) throws MalformedFrameException {
        Probe probe = Probe.parse(frame.payload());
        if (!signer.verify(probe, frame.payload())) {
            return port.budget().charge(context.now(), Outcome.PROBE_FORGED);
        }
        Port sender =
                rbridges.get(probe.sender())
                        .map(rbridge -> rbridge.port(probe.port()))
                        .orElse(null);
        agenda.revisitIf(
                port.trunk().setAdapter(probe.mark() == signer.adapterToken(port.id())), port);
        if (probe.kind() == Probe.Kind.ECHO && port.equals(sender) && echoed(port, frame)) {
            return Outcome.PROBE;
        }
        if (probe.kind() == Probe.Kind.CABLE && sender != null && mayBeCable(port, sender)) {
            agenda.hear(port, sender);
            if (port.trunk().cableProbeFrom(sender, context.holdingTime())) {
                port.schedule().trigger();
                agenda.revisit(port);
            }
            return Outcome.PROBE;
        }
        return port.budget().charge(context.now(), Outcome.CONTROL_IGNORED);
    }

    /**
     * Stations at two ports could pass probes between them; a cable has no stations at either end.
     */
    private static boolean mayBeCable(Port port, Port sender) {
        return sender != port
                && sender.isUp()
                && port.config().mode() != PortConfig.Mode.ACCESS
                && !(port.hasStations() && sender.hasStations());
    }

    /** Tells whether the answer came from a port of ours. */
    private boolean echoed(Port port, EthernetFrame frame) {
        Predicate<Port> sentIt = other -> other != port && other.mac().equals(frame.source());
        List<Port> responders =
                port.link().ports().stream().filter(sentIt).collect(toImmutableList());
        if (responders.isEmpty()) {
            // The address in an answer is not signed. Believe it only of a switch that cannot
            // speak.
            responders =
                    rbridges.all().stream()
                            .filter(rbridge -> !rbridge.isResponsive())
                            .flatMap(rbridge -> rbridge.ports().stream())
                            .filter(sentIt)
                            .collect(toImmutableList());
        }
        for (Port responder : responders) {
            Adjacency adjacency =
                    port.adjacencyTo(responder).orElseGet(() -> agenda.hear(port, responder));
            boolean returned =
                    !responder.rbridge().isInTouch()
                            && responder.whereabouts().echoed(!responder.isUp());
            agenda.revisitIf(adjacency.echoed() || returned, port);
            if (port.trunk().isAdmitted() && port.trunk().cablePeer() == responder) {
                adjacency.cableEchoed();
                responder.adjacencyTo(port).ifPresent(Adjacency::cableEchoed);
            }
        }
        return !responders.isEmpty();
    }
}
