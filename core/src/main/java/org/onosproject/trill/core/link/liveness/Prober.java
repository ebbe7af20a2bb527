package org.onosproject.trill.core.link.liveness;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.model.Adjacency;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.TrunkAdmission;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableProbe;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.packet.Tag;

/** Sends and reads the probes that find cables, watch datapaths and time the control channels. */
public final class Prober {
    private static final List<Tag> TWO_TAGS = List.of(Tag.ofTci(1), Tag.ofTci(1));

    private final Context context;
    private final RBridges rbridges;
    private final Signer signer;
    private final DirtyPorts dirtyPorts;

    public Prober(Context context, RBridges rbridges, Signer signer, DirtyPorts dirtyPorts) {
        this.context = context;
        this.rbridges = rbridges;
        this.signer = signer;
        this.dirtyPorts = dirtyPorts;
    }

    /**
     * Once in each probe interval. The loop goes last, so that its return vouches for the echoes.
     */
    public void probe(RBridge rbridge) {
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
    public void repeatOverdueEchoes(RBridge rbridge) {
        for (Port port : rbridge.ports()) {
            if (port.trunk().isAdmitted()
                    && port.canHear()
                    && port.hears().stream()
                            .anyMatch(each -> each.echo().isOverdue(context.probeInterval()))) {
                requestEchoes(port);
            }
        }
    }

    /**
     * The carriage needs a switch that reads two tags, and OpenFlow has no way to ask. So a loop
     * with two goes through the switch's rules, which remove one if they can see behind both.
     */
    public void testTags(RBridge rbridge) {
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
                || port.hears().stream()
                        .anyMatch(each -> !each.sender().rbridge().isSynchronized());
    }

    /** With each round of Hellos. A switch that cannot send Hellos is found by its echo. */
    public void sendWithHellos(Port port, boolean anyUnresponsive) {
        if (port.config().mode() != PortConfig.Mode.ACCESS) {
            send(port, Probe.Kind.CABLE, ControlFrames.NEAREST_BRIDGE, List.of());
        }
        if (anyUnresponsive && !isWatching(port)) {
            requestEchoes(port);
        }
    }

    private void requestEchoes(Port port) {
        port.hears().forEach(each -> each.echo().requested());
        IntStream connectingVlans =
                port.hears().stream()
                        .filter(each -> !each.sender().rbridge().isSynchronized())
                        .mapToInt(Adjacency::arrivedVlan);
        IntStream.concat(IntStream.of(port.designatedVlan()), connectingVlans)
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

    public byte[] payload(Probe.Kind kind, RBridge sender, long port) {
        return signer.sign(
                ImmutableProbe.of(kind, 0, sender.systemId(), port, context.now()).toBytes());
    }

    public void receiveLoop(RBridge rbridge, EthernetFrame frame) throws MalformedFrameException {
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

    public PacketDisposition receive(Port port, EthernetFrame frame)
            throws MalformedFrameException {
        Probe probe = Probe.parse(frame.payload());
        if (!signer.verify(probe, frame.payload())) {
            return port.policer().charge(context.now(), PacketDisposition.PROBE_FORGED);
        }
        Port sender =
                rbridges.get(probe.sender())
                        .map(rbridge -> rbridge.port(probe.port()))
                        .orElse(null);
        dirtyPorts.markIf(
                port.trunk().setAdapter(probe.mark() == signer.adapterToken(port.id())), port);
        if (probe.kind() == Probe.Kind.ECHO && port.equals(sender) && echoed(port, frame)) {
            return PacketDisposition.PROBE;
        }
        if (probe.kind() == Probe.Kind.CABLE && sender != null && mayBeCable(port, sender)) {
            dirtyPorts.hear(port, sender);
            if (port.trunk().cableProbeFrom(sender, context.holdingTime())) {
                port.helloSchedule().trigger();
                dirtyPorts.mark(port);
            }
            return PacketDisposition.PROBE;
        }
        return port.policer().charge(context.now(), PacketDisposition.CONTROL_IGNORED);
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
                    port.adjacencyTo(responder).orElseGet(() -> dirtyPorts.hear(port, responder));
            boolean returned =
                    !responder.rbridge().isSynchronized()
                            && responder.liveness().echoed(!responder.isUp());
            dirtyPorts.markIf(adjacency.echo().returned() || returned, port);
            if (port.trunk().isAdmitted() && port.trunk().cablePeer() == responder) {
                adjacency.cableEchoed();
                responder.adjacencyTo(port).ifPresent(Adjacency::cableEchoed);
            }
        }
        return !responders.isEmpty();
    }
}
