package org.onosproject.trill.core.link.hello;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.forwarder.Inhibition;
import org.onosproject.trill.core.link.guard.Guards;
import org.onosproject.trill.core.link.model.Candidate;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.ForeignForwarder;
import org.onosproject.trill.core.link.model.ImmutableCandidate;
import org.onosproject.trill.core.link.model.ImmutableExternalNeighbor;
import org.onosproject.trill.core.link.model.ImmutableForeignForwarder;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.NeighborTable;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.NodeId;

/**
 * Processes the Hellos of RBridges that we do not control: their claims, their adjacencies, and
 * whom their DRB appoints.
 */
final class ForeignHellos {
    private final Context context;
    private final DirtyPorts dirtyPorts;
    private final Inhibition inhibition;
    private final Guards guards;

    /**
     * Of the Hellos past a port's rate limit: the VLANs that they claim, and the one that asks for
     * the longest time.
     */
    private final Map<Port, Map.Entry<VlanSet, Hello>> deferred = new LinkedHashMap<>();

    /**
     * At each port, the latest Hello without Hello reduction that {@link #disputes(Port, VlanSet,
     * Hello) disputed} our VLANs, with the protocol time at which its Holding Time ends.
     */
    private final Map<Port, Map.Entry<Hello, Long>> disputes = new WeakHashMap<>();

    /**
     * The ports whose Hellos have passed the rate limit since the last tick. A burst that passes
     * the switch's meter does that first, and the meter's drops are read only seconds later.
     */
    private final Set<Port> pastLimit = new LinkedHashSet<>();

    ForeignHellos(Context context, DirtyPorts dirtyPorts, Inhibition inhibition, Guards guards) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
        this.inhibition = inhibition;
        this.guards = guards;
    }

    PacketDisposition receive(Port port, EthernetFrame frame, Hello hello)
            throws MalformedFrameException {
        // A neighbour's claims on many VLANs must not crowd out the Hello that keeps its adjacency.
        boolean keepsAdjacency =
                port.vlanOf(frame) == port.designatedVlan()
                        && port.externalNeighbors().contains(frame.source());
        if (!port.policer().admit(frame, context.now())
                && !(keepsAdjacency && port.policer().admitFlooding(context.now()))) {
            pastLimit.add(port);
            defer(port, frame, hello);
            return PacketDisposition.CONTROL_RATE_LIMITED;
        }
        if (isGuarded(port)) {
            int arrival = port.enabledVlanOf(frame);
            guards.foreignControl()
                    .hello(port, arrival, hello, !Claims.ofArrival(hello, arrival).isEmpty());
            return PacketDisposition.HELLO_FOREIGN;
        }
        if (!isFor(port, frame, hello)) {
            return PacketDisposition.CONTROL_IGNORED;
        }
        int vlan = port.vlanOf(frame);
        // A Hello that fails authentication inhibits too. Otherwise a wrong key would give the link
        // two forwarders.
        inhibit(port, Claims.of(hello, vlan), hello);
        if (!Authenticator.admits(context, port, frame)) {
            return PacketDisposition.AUTHENTICATION_FAILED;
        }
        Claims.noteMapping(dirtyPorts, port, hello.outerVlan(), vlan, context.holdingTime());
        return port.config().vlans().contains(vlan)
                ? adjacent(port, frame.source(), hello, vlan)
                : PacketDisposition.HELLO_FOREIGN;
    }

    /**
     * Takes a Hello that has one of our system IDs, and that we did not sign. Two campuses with
     * equal datapath IDs send such.
     */
    void withOurSystemId(Port port, EthernetFrame frame, Hello hello, RBridge ours) {
        if (!port.link().isGuarded()
                && ours.ports().stream().noneMatch(own -> own.mac().equals(frame.source()))) {
            ours.systemIdInUse()
                    .raise(
                            frame.source()
                                    + " sends Hellos with this switch's system ID, "
                                    + ours.systemId()
                                    + ", to "
                                    + port);
            defer(port, frame, hello);
        }
    }

    private static boolean isGuarded(Port port) {
        return port.facesStations() && port.link().isGuarded();
    }

    private static boolean isFor(Port port, EthernetFrame frame, Hello hello) {
        return port.trunk().cablePeer() == null
                && hello.pointToPoint() == (port.config().mode() == PortConfig.Mode.P2P)
                && !frame.source().isMulticast();
    }

    /** No claim may go unread. Merging them until the next tick keeps the cost of a flood low. */
    private void defer(Port port, EthernetFrame frame, Hello hello) {
        int vlan = isGuarded(port) ? port.enabledVlanOf(frame) : port.vlanOf(frame);
        VlanSet claims =
                isGuarded(port)
                        ? Claims.ofArrival(hello, vlan)
                        : isFor(port, frame, hello) ? Claims.of(hello, vlan) : VlanSet.NONE;
        if (!claims.isEmpty()) {
            deferred.merge(
                    port,
                    Map.entry(claims, hello),
                    (before, next) ->
                            Map.entry(
                                    before.getKey().union(claims),
                                    before.getValue().holdingTime() > hello.holdingTime()
                                            ? before.getValue()
                                            : hello));
        }
    }

    void applyDeferredClaims() {
        deferred.forEach(
                (port, claims) -> {
                    if (isGuarded(port)) {
                        claims.getKey()
                                .forEach(
                                        vlan ->
                                                guards.foreignControl()
                                                        .hello(
                                                                port,
                                                                vlan,
                                                                claims.getValue(),
                                                                true));
                    } else {
                        inhibit(port, claims.getKey(), claims.getValue());
                    }
                });
        deferred.clear();
        pastLimit.forEach(this::controlFramesLost);
        pastLimit.clear();
    }

    /**
     * A burst of Hellos can pass the switch's meter, which drops them unread. If their sender
     * disputes our VLANs one by one, it may have claimed any.
     */
    void controlFramesLost(Port port) {
        Map.Entry<Hello, Long> dispute = disputes.get(port);
        long left = dispute == null ? 0 : dispute.getValue() - port.rbridge().time();
        if (dispute != null && left > 0 && !port.link().isGuarded()) {
            inhibition.claimed(
                    port,
                    port.config().vlans(),
                    (int) ((left + 999) / 1000),
                    "the foreign RBridge "
                            + dispute.getKey().systemId()
                            + " may claim it, since its Hellos come too fast to be all read");
        }
    }

    private void inhibit(Port port, VlanSet vlans, Hello hello) {
        if (!hello.helloReduction() && disputes(port, vlans, hello)) {
            disputes.put(
                    port, Map.entry(hello, port.rbridge().time() + hello.holdingTime() * 1000L));
        }
        inhibition.claimed(
                port,
                vlans,
                hello.holdingTime(),
                "the foreign RBridge " + hello.systemId() + " claims it");
    }

    /**
     * Whether the sender claims a VLAN of ours, or claims any as the DRB although it is not. It
     * then does not hear the DRB, and forwards every VLAN that it has enabled.
     */
    private static boolean disputes(Port port, VlanSet claims, Hello hello) {
        Link link = port.link();
        boolean secondDrb =
                hello.lanId().equals(hello.systemId())
                        && link.drb()
                                .filter(drb -> drb.system() != hello.systemId().value())
                                .isPresent();
        return (secondDrb && !claims.isEmpty())
                || link.ports().stream()
                        .anyMatch(each -> each.gates().appointed().intersects(claims));
    }

    private PacketDisposition adjacent(Port port, MacAddress source, Hello hello, int vlan) {
        NeighborTable table = port.externalNeighbors();
        Candidate sender =
                ImmutableCandidate.of(
                        hello.priority(), source, hello.portId(), hello.systemId().value());
        Optional<ExternalNeighbor> before = table.find(sender);
        if (hello.pointToPoint() && before.isEmpty() && hello.p2pState() == Hello.ThreeWay.UP) {
            // RFC 5303 section 3.2: it must first learn that its adjacency is down here.
            port.helloSchedule().trigger();
            return PacketDisposition.HELLO_FOREIGN;
        }
        if (!table.makeRoomFor(sender, hello.pointToPoint() ? 1 : NeighborTable.LIMIT)) {
            return PacketDisposition.TABLE_FULL;
        }
        boolean isDrb = !hello.pointToPoint() && wins(sender, port.link());
        boolean designated = vlan == (isDrb ? hello.designatedVlan() : port.designatedVlan());
        ExternalNeighbor neighbor = describe(port, sender, hello, designated, before);
        if (before.filter(
                        old ->
                                old.twoWay() == neighbor.twoWay()
                                        && old.onDesignatedVlan() == neighbor.onDesignatedVlan())
                .isEmpty()) {
            port.helloSchedule().trigger();
        }
        long time = port.rbridge().time();
        dirtyPorts.markIf(table.heard(neighbor, time), port);
        if (designated) {
            table.heardOnDesignatedVlan(neighbor, time);
            ForeignForwarder forwarder =
                    ImmutableForeignForwarder.of(source, sender.system(), Claims.of(hello, vlan));
            dirtyPorts.markIf(
                    port.foreignForwarders().heard(forwarder, hello.holdingTime() * 1000L), port);
        }
        if (hello.hasAppointments() && designated && isDrb) {
            takeAppointments(port, sender, hello);
        }
        return PacketDisposition.HELLO_FOREIGN;
    }

    private static ExternalNeighbor describe(
            Port port,
            Candidate sender,
            Hello hello,
            boolean designated,
            Optional<ExternalNeighbor> before) {
        boolean tells = designated && (hello.pointToPoint() || hello.covers(port.mac()));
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
                                ? hears(hello, port)
                                : before.map(ExternalNeighbor::twoWay).orElse(false))
                .onDesignatedVlan(
                        designated || before.map(ExternalNeighbor::onDesignatedVlan).orElse(false))
                .seesMapping(hello.vlanMapping())
                .helloReduction(hello.helloReduction())
                .circuitId(
                        hello.pointToPoint()
                                ? hello.p2pCircuit()
                                : NodeId.of(hello.lanId(), hello.pseudonode()).value())
                .bypassesPseudonode(hello.bypassPseudonode())
                .extendedFlooding(hello.extendedFlooding())
                .profile(hello.profile().orElse(null))
                .build();
    }

    private static boolean hears(Hello hello, Port port) {
        return hello.pointToPoint()
                ? hello.p2pState() != Hello.ThreeWay.DOWN
                        && hello.p2pNeighbour().equals(Optional.of(port.rbridge().systemId()))
                        && hello.p2pNeighbourCircuit() == port.portId()
                : hello.neighbours().contains(port.mac());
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
                Claims.appointedIn(hello, port.rbridge().nickname())
                        .intersect(Link.enabledOn(siblings));
        siblings.forEach(
                each -> dirtyPorts.markIf(each.externalNeighbors().grant(drb, granted), each));
    }
}
