package org.onosproject.trill.core.link.liveness;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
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

    /** A busy switch may lose some probes, so an adapter counts as gone only after this many. */
    private static final int LOST_ADAPTER_PROBES = 12;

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
     * Sends a switch's probes, once in each probe interval. The loop goes last, so its return shows
     * that the echo requests were sent.
     */
    public void probe(RBridge rbridge) {
        for (Port port : rbridge.ports()) {
            if (port.canHear() && isWatching(port)) {
                requestEchoes(port);
            }
            if (port.canHear() && port.config().peering() && !rbridge.speaksTrill()) {
                probeAdapter(port);
            }
        }
        rbridge.clock().loopSent();
        loop(rbridge, PortNumber.CONTROLLER, List.of());
    }

    private void probeAdapter(Port port) {
        if (port.rbridge().isResponsive()
                && port.trunk().adapterProbeSent() >= LOST_ADAPTER_PROBES) {
            dirtyPorts.markIf(port.trunk().setAdapter(false), port);
        }
        send(port, Probe.Kind.ADAPTER, ControlFrames.NEAREST_BRIDGE, List.of());
    }

    /**
     * Repeats overdue echo requests, at each tick between probe intervals. A congested trunk drops
     * echoes like other frames, so three losses in a row would not show that it has failed.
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
     * Tests whether the switch reads two VLAN tags. The MPLS encapsulation needs that, and OpenFlow
     * cannot report it. A loop with two tags goes through the switch's rules, which remove one tag
     * if they can see behind both.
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
                || port.foreignForwarders().isAnyOverdue()
                || (TrunkAdmission.wantsLanTransit(port.config()) && !port.hears().isEmpty())
                || port.hears().stream()
                        .anyMatch(each -> !each.sender().rbridge().isSynchronized());
    }

    /**
     * Sends the probes that go with each round of Hellos. Echoes find a switch that cannot send
     * Hellos.
     */
    public void sendWithHellos(Port port, boolean anyUnresponsive) {
        if (port.mayBeTrunk()) {
            send(port, Probe.Kind.CABLE, ControlFrames.NEAREST_BRIDGE, List.of());
        }
        if (anyUnresponsive
                && !isWatching(port)
                && !port.isDisabled()
                && !port.link().isGuarded()) {
            requestEchoes(port);
        }
    }

    /** Sends broadcasts that only a link which reflects floods will bring back. */
    public void testReflection(Port port, VlanSet vlans) {
        vlans.forEach(
                vlan ->
                        context.send(
                                port.id(),
                                ImmutableEthernetFrame.of(
                                        MacAddress.BROADCAST,
                                        port.mac(),
                                        port.tagsFor(vlan, ControlFrames.PRIORITY),
                                        ControlFrames.PROBE_ETHERTYPE,
                                        payload(
                                                Probe.Kind.REFLECTION,
                                                port.rbridge(),
                                                (long) port.portId() << Short.SIZE | vlan))));
    }

    /** The VLAN in which the port sent this probe of {@link #testReflection}, if it did. */
    public static OptionalInt reflectedVlan(Port port, Probe probe) {
        return probe.sender().equals(port.rbridge().systemId())
                        && probe.port() >> Short.SIZE == port.portId()
                ? OptionalInt.of((int) probe.port() & Tag.VLAN_MASK)
                : OptionalInt.empty();
    }

    private void requestEchoes(Port port) {
        port.hears().forEach(each -> each.echo().requested());
        IntStream connectingVlans =
                port.hears().stream()
                        .filter(each -> !each.sender().rbridge().isSynchronized())
                        .mapToInt(Adjacency::arrivedVlan);
        requestEchoes(
                port,
                VlanSet.of(
                        IntStream.concat(IntStream.of(port.designatedVlan()), connectingVlans)
                                .filter(VlanSet::isVlan)));
    }

    /** On a guarded link, echoes show in which VLANs a switch that sends no Hellos is reached. */
    public void requestEchoes(Port port, VlanSet vlans) {
        vlans.forEach(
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
            return port.policer().charge(frame, context.now(), PacketDisposition.PROBE_FORGED);
        }
        Port sender =
                rbridges.get(probe.sender())
                        .map(rbridge -> rbridge.port(probe.port()))
                        .orElse(null);
        if (port.trunk().setAdapter(probe.mark() == signer.adapterToken(port.id()))) {
            // Hellos announce options only with an adapter.
            port.helloSchedule().trigger();
            dirtyPorts.mark(port);
        }
        if (probe.kind() == Probe.Kind.ADAPTER && port.equals(sender)) {
            return PacketDisposition.PROBE;
        }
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
        return port.policer().charge(frame, context.now(), PacketDisposition.CONTROL_IGNORED);
    }

    /**
     * Whether a cable probe is credible. Stations at two ports could relay probes between them, so
     * two ports that both have stations are no cable.
     */
    private static boolean mayBeCable(Port port, Port sender) {
        return sender != port
                && sender.isUp()
                && port.mayBeTrunk()
                && sender.mayBeTrunk()
                && !(port.hasStations() && sender.hasStations());
    }

    /**
     * Processes an echo's answer. Returns true if it came from one of our ports, or from a foreign
     * forwarder that is watched.
     */
    private boolean echoed(Port port, EthernetFrame frame) {
        if (port.foreignForwarders().echoed(frame.source(), context.holdingTime())) {
            dirtyPorts.mark(port);
            return true;
        }
        Predicate<Port> sentIt = other -> other != port && other.mac().equals(frame.source());
        List<Port> responders =
                port.link().ports().stream().filter(sentIt).collect(toImmutableList());
        if (responders.isEmpty()) {
            // The address in an answer is not signed, so it is trusted only for a switch that
            // cannot send Hellos.
            responders =
                    rbridges.all().stream()
                            .filter(rbridge -> !rbridge.isResponsive())
                            .flatMap(rbridge -> rbridge.ports().stream())
                            .filter(sentIt)
                            // A tenant's station must not put a trunk on its link.
                            .filter(other -> other.facesStations() || !port.link().isGuarded())
                            .collect(toImmutableList());
        }
        for (Port responder : responders) {
            Adjacency adjacency =
                    port.adjacencyTo(responder).orElseGet(() -> dirtyPorts.hear(port, responder));
            if (!responder.rbridge().isSynchronized()) {
                int vlan = port.vlanOf(frame);
                dirtyPorts.join(
                        adjacency,
                        frame.tags().isEmpty() ? responder.config().untagged() : vlan,
                        vlan);
            }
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
