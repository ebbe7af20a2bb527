package org.onosproject.trill.core.link.hello;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.forwarder.Inhibition;
import org.onosproject.trill.core.link.guard.Guards;
import org.onosproject.trill.core.link.liveness.Signer;
import org.onosproject.trill.core.link.model.Adjacency;
import org.onosproject.trill.core.link.model.Candidate;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.ImmutableCandidate;
import org.onosproject.trill.core.link.model.ImmutableExternalNeighbor;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.AppointedRange;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.HelloCodec;
import org.onosproject.trill.core.packet.MalformedFrameException;

/**
 * Processes a received Hello: who is on the link, which VLANs they claim, and whom their DRB
 * appoints.
 */
public final class HelloReceiver {
    private final Context context;
    private final RBridges rbridges;
    private final Signer signer;
    private final DirtyPorts dirtyPorts;
    private final Inhibition inhibition;
    private final Guards guards;

    public HelloReceiver(
            Context context,
            RBridges rbridges,
            Signer signer,
            DirtyPorts dirtyPorts,
            Inhibition inhibition,
            Guards guards) {
        this.context = context;
        this.rbridges = rbridges;
        this.signer = signer;
        this.dirtyPorts = dirtyPorts;
        this.inhibition = inhibition;
        this.guards = guards;
    }

    public PacketDisposition receive(Port port, EthernetFrame frame)
            throws MalformedFrameException {
        Hello hello = HelloCodec.decode(frame.payload());
        Optional<RBridge> ours = rbridges.get(hello.systemId());
        if (ours.isEmpty()) {
            return port.policer().admit(frame, context.now())
                    ? fromExternalNeighbor(port, frame, hello)
                    : PacketDisposition.CONTROL_RATE_LIMITED;
        }
        // A loop keeps old Hellos going round, and they crowd out the new ones.
        if (ours.get() == port.rbridge() && signer.wasSentBy(port, hello, frame.payload())) {
            guards.loops().reflected(port, hello.outerVlan(), port.vlanOf(frame));
        }
        OptionalLong number = signer.verify(hello, frame.payload());
        Port sender = number.isPresent() ? ours.get().port(number.getAsLong()) : null;
        if (sender == null) {
            return port.policer()
                    .charge(
                            frame,
                            context.now(),
                            number.isPresent()
                                    ? PacketDisposition.CONTROL_IGNORED
                                    : PacketDisposition.HELLO_FORGED);
        }
        if (sender != port && guards.standalone().hello(port, sender)) {
            return PacketDisposition.HELLO_OWN;
        }
        int vlan = port.vlanOf(frame);
        // A bond never returns a frame, so these members lead to something else.
        if (sender != port && port.member().isWith(sender)) {
            guards.loops().reflected(port, hello.outerVlan(), vlan);
        }
        boolean guarded = port.link().isGuarded() || sender.link().isGuarded();
        if (!guarded) {
            noteMapping(port, hello.outerVlan(), vlan);
        }
        if (port.member().isWith(sender)) {
            return port.policer().charge(frame, context.now(), PacketDisposition.HELLO_REFLECTED);
        }
        if (sender.isUp() && !sender.isDisabled()) {
            if (guarded && port.adjacencyTo(sender).isEmpty()) {
                askWhichVlansJoin(port, sender);
            }
            Adjacency adjacency = dirtyPorts.hear(port, sender);
            adjacency.heardOn(hello.outerVlan(), vlan, context.helloInterval());
            dirtyPorts.join(adjacency, hello.outerVlan(), vlan);
        }
        if (context.draftTiming() && sender.rbridge() != port.rbridge()) {
            inhibition.claimed(
                    port,
                    guarded ? arrivalIfClaimed(hello, vlan) : claims(hello, vlan),
                    hello.holdingTime(),
                    sender + " claimed it");
        }
        return PacketDisposition.HELLO_OWN;
    }

    /** If two LANs have just been joined, all the VLANs that they have in common may be looping. */
    private static void askWhichVlansJoin(Port port, Port sender) {
        VlanSet common = port.config().vlans().intersect(sender.config().vlans());
        port.helloSchedule().include(common);
        sender.helloSchedule().include(common);
    }

    private static VlanSet arrivalIfClaimed(Hello hello, int vlan) {
        return claims(hello, vlan).filter(claimed -> claimed == vlan);
    }

    private PacketDisposition fromExternalNeighbor(Port port, EthernetFrame frame, Hello hello) {
        if (port.facesStations() && port.link().isGuarded()) {
            int arrival = port.enabledVlanOf(frame);
            guards.foreignControl()
                    .hello(port, arrival, hello, !arrivalIfClaimed(hello, arrival).isEmpty());
            return PacketDisposition.HELLO_FOREIGN;
        }
        int vlan = port.vlanOf(frame);
        boolean p2p = port.config().mode() == PortConfig.Mode.P2P;
        if (port.trunk().cablePeer() != null
                || hello.pointToPoint() != p2p
                || frame.source().isMulticast()) {
            return PacketDisposition.CONTROL_IGNORED;
        }
        inhibition.claimed(
                port,
                claims(hello, vlan),
                hello.holdingTime(),
                "the foreign RBridge " + hello.systemId() + " claims it");
        noteMapping(port, hello.outerVlan(), vlan);
        if (!port.config().vlans().contains(vlan)) {
            return PacketDisposition.HELLO_FOREIGN;
        }
        Candidate sender =
                ImmutableCandidate.of(
                        hello.priority(), frame.source(), hello.portId(), hello.systemId().value());
        if (!port.externalNeighbors().hasRoomFor(sender)) {
            return PacketDisposition.TABLE_FULL;
        }
        Optional<ExternalNeighbor> before = port.externalNeighbors().find(sender);
        if (before.isEmpty()) {
            port.helloSchedule().trigger();
        }
        ExternalNeighbor neighbor = describe(port, sender, hello, vlan, before);
        dirtyPorts.markIf(port.externalNeighbors().heard(neighbor, port.rbridge().time()), port);
        if (hello.hasAppointments()
                && vlan == hello.designatedVlan()
                && wins(sender, port.link())) {
            takeAppointments(port, sender, hello);
        }
        return PacketDisposition.HELLO_FOREIGN;
    }

    private static ExternalNeighbor describe(
            Port port, Candidate sender, Hello hello, int vlan, Optional<ExternalNeighbor> before) {
        boolean tells = vlan == hello.designatedVlan() && hello.covers(port.mac());
        return ImmutableExternalNeighbor.builder()
                .candidate(sender)
                .nickname(hello.nickname().orElse(null))
                .holdingTime(hello.holdingTime())
                .designatedVlan(hello.designatedVlan())
                .enabledVlans(
                        hello.enabledVlans()
                                .or(() -> before.map(ExternalNeighbor::enabledVlans))
                                .orElse(VlanSet.ALL))
                .twoWay(
                        tells
                                ? hello.neighbours().contains(port.mac())
                                : before.map(ExternalNeighbor::twoWay).orElse(false))
                .seesMapping(hello.vlanMapping())
                .helloReduction(hello.helloReduction())
                .build();
    }

    private static boolean wins(Candidate sender, Link link) {
        return Stream.concat(
                        link.externalNeighbors().stream().map(ExternalNeighbor::candidate),
                        link.ports().stream().filter(Port::isUp).map(Port::candidate))
                .noneMatch(other -> !other.isSamePort(sender) && other.compareTo(sender) > 0);
    }

    /**
     * Section 2.2.1: the Hello's appointments replace all earlier ones, for enabled VLANs alone.
     */
    private void takeAppointments(Port port, Candidate drb, Hello hello) {
        List<Port> siblings = port.link().siblings(port);
        VlanSet granted =
                appointedIn(hello, port.rbridge().nickname()).intersect(Link.enabledOn(siblings));
        siblings.forEach(
                each -> dirtyPorts.markIf(each.externalNeighbors().grant(drb, granted), each));
    }

    /**
     * The VLANs that a Hello claims. Its Appointed Forwarder flag claims the VLAN that it was sent
     * on and the one that it arrived on. Its lists claim more (RFC 8139).
     */
    private static VlanSet claims(Hello hello, int arrivedOn) {
        VlanSet flagged =
                VlanSet.of(
                        IntStream.of(hello.outerVlan(), arrivedOn)
                                .filter(
                                        vlan ->
                                                hello.appointedForwarder()
                                                        && VlanSet.isVlan(vlan)));
        VlanSet selfAppointed =
                hello.nickname().map(own -> appointedIn(hello, own)).orElse(VlanSet.NONE);
        return flagged.union(selfAppointed).union(hello.appointedVlans().orElse(VlanSet.NONE));
    }

    private static VlanSet appointedIn(Hello hello, Nickname appointee) {
        return hello.appointments().stream()
                .filter(range -> range.appointee().equals(appointee))
                .map(AppointedRange::vlans)
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    /** A mapping is remembered for two Holding Times (RFC 6325 section 4.4.5). */
    private void noteMapping(Port port, int sentOn, int arrivedOn) {
        if (sentOn != arrivedOn && VlanSet.isVlan(sentOn) && VlanSet.isVlan(arrivedOn)) {
            long until = port.rbridge().time() + 2 * context.holdingTime();
            dirtyPorts.markIf(port.vlanMappings().seen(VlanSet.of(sentOn, arrivedOn), until), port);
        }
    }
}
