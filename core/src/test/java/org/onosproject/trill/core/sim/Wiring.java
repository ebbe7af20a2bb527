package org.onosproject.trill.core.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.IsIs;
import org.onosproject.trill.core.packet.Lacpdu;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.Route;

/** Carries the controller's own frames out of a switch, across its segment, and back in. */
final class Wiring {
    private final Network network;
    private final Scheduler scheduler;

    Wiring(Network network, Scheduler scheduler) {
        this.scheduler = scheduler;
        this.network = network;
    }

    void emit(SimSwitch owner, PacketOut packetOut) {
        if (owner == null || !owner.connected || owner.mute) {
            return;
        }
        if (packetOut.isLease()) {
            owner.leasedAt = network.now();
            return;
        }
        EthernetFrame frame = Frames.decode(() -> EthernetFrame.parse(packetOut.frame()));
        if (packetOut.isRelease()) {
            owner.ports.get(packetOut.inPort()).released.add(frame);
            return;
        }
        EthernetFrame inner = owner.speaksTrill ? TrillLinks.inner(frame) : frame;
        if (OamFrame.isSource(inner.source())) {
            network.oam.emit(owner, packetOut);
            return;
        }
        SimPort port = owner.ports.get(packetOut.port().port());
        if (packetOut.port().port().equals(PortNumber.CONTROLLER)) {
            scheduler.later(owner, 1, () -> punt(packetOut.port(), packetOut.frame()));
            return;
        }
        if (inner.destination().equals(TestFrame.DESTINATION)) {
            test(owner, port, frame);
            return;
        }
        if (packetOut.port().port().equals(PortNumber.TABLE)) {
            EthernetFrame back =
                    owner.readsOneTag
                            ? frame
                            : ImmutableEthernetFrame.copyOf(frame).withTags(frame.tags().get(1));
            scheduler.later(
                    owner,
                    1,
                    () ->
                            punt(
                                    new ConnectPoint(owner.device, PortNumber.CONTROLLER),
                                    back.toBytes()));
            return;
        }
        if (port.adapter
                && frame.ethertype() == ControlFrames.PROBE_ETHERTYPE
                && frame.destination().equals(ControlFrames.NEAREST_BRIDGE)
                && Frames.decode(() -> Probe.parse(frame.payload())).kind() == Probe.Kind.ADAPTER) {
            arrive(port, port, frame, false);
            return;
        }
        if (network.keepFrames) {
            port.sent.add(frame);
        }
        if (port.up && port.bond != null && Lacpdu.matches(frame)) {
            port.bond
                    .answer(port, frame)
                    .ifPresent(
                            answer ->
                                    scheduler.later(
                                            owner, 2, () -> punt(port.id, answer.toBytes())));
        } else if (port.up
                && (ControlFrames.isLinkLocal(frame.destination())
                        || frame.ethertype() == ControlFrames.IS_IS_ETHERTYPE
                        || frame.ethertype() == ControlFrames.PROBE_ETHERTYPE)) {
            transmit(port, frame);
        }
    }

    /** Does with a test frame what a switch's rules would. With no port, it is for the tables. */
    private void test(SimSwitch owner, SimPort port, EthernetFrame frame) {
        network.testFrames++;
        Probe.Kind kind = Frames.decode(() -> Probe.parse(TestFrame.probe(frame))).kind();
        if (kind == Probe.Kind.TRUNK && port.up) {
            transmit(port, frame);
        } else if (kind == Probe.Kind.ROUTE && owner.routes) {
            int egress = TrillLinks.data(frame).egress();
            owner.installed(Route.class)
                    .filter(route -> route.egress().value() == egress)
                    .forEach(route -> route(owner, route.nextHops().get(0), frame));
        } else if (owner.speaksTrill && port == null && kind != Probe.Kind.ROUTE) {
            loop(owner, converted(owner, kind, frame));
        } else if ((kind == Probe.Kind.ENCAPSULATION && owner.encapsulates.test(frame.ethertype()))
                || (kind == Probe.Kind.RELABELLING && owner.relabelsUnderTags)
                || (kind == Probe.Kind.DECAPSULATION && owner.decapsulates)) {
            loop(owner, frame);
        }
    }

    /** A faulty P4 switch returns the frame as it got it. */
    private static EthernetFrame converted(SimSwitch owner, Probe.Kind kind, EthernetFrame frame) {
        if (kind == Probe.Kind.ENCAPSULATION) {
            return owner.encapsulates.test(frame.ethertype())
                    ? TrillLinks.encapsulated(owner, Frames.tagged(frame, TestFrame.RESERVED_VLAN))
                    : frame;
        }
        assertThat(kind).as("the test of a P4 switch").isEqualTo(Probe.Kind.DECAPSULATION);
        return owner.decapsulates ? TrillLinks.inner(frame) : frame;
    }

    private void loop(SimSwitch owner, EthernetFrame frame) {
        ConnectPoint loop = new ConnectPoint(owner.device, PortNumber.CONTROLLER);
        scheduler.later(owner, 1, () -> punt(loop, frame.toBytes()));
    }

    private void route(SimSwitch owner, Hop hop, EthernetFrame frame) {
        SimPort out = owner.ports.get(hop.port());
        transmit(
                out, owner.speaksTrill ? TrillLinks.addressed(out, hop.neighbour(), frame) : frame);
    }

    private void transmit(SimPort from, EthernetFrame frame) {
        if (from.segment.reflects.test(frame)
                && !frame.destination().equals(ControlFrames.ECHO_REQUEST)) {
            arrive(from, from, frame, false);
        }
        // No bridge passes an LACPDU on to another campus.
        network.neighbourhood().stream()
                .filter(each -> each == network || from.segment.cable || !Lacpdu.matches(frame))
                .forEach(each -> each.wiring.deliver(from, frame));
    }

    private void deliver(SimPort from, EthernetFrame frame) {
        for (SimPort to : network.ports()) {
            if (to != from
                    && (frame.destination().isMulticast()
                            || frame.destination().isBroadcast()
                            || frame.destination().equals(to.mac))
                    && to.segment == from.segment
                    && to.up
                    && (to.owner.standalone
                            || to.owner.installed.containsKey(PlanKey.port(to.id.port())))) {
                from.segment
                        .carry(from, to, frame)
                        .flatMap(
                                carried ->
                                        carried.ethertype() == ControlFrames.TRILL_ETHERTYPE
                                                ? TrillLinks.received(from, to, carried)
                                                : Optional.of(carried))
                        .ifPresent(
                                arrived ->
                                        arrive(
                                                from,
                                                to,
                                                arrived,
                                                !arrived.tags().equals(frame.tags())));
            }
        }
    }

    private void arrive(SimPort from, SimPort at, EthernetFrame frame, boolean mapped) {
        if (at.owner.standalone) {
            at.owner.ports.values().stream()
                    .filter(
                            out ->
                                    out != at
                                            && out.up
                                            && !frame.destination()
                                                    .equals(ControlFrames.NEAREST_BRIDGE))
                    .forEach(out -> transmit(out, frame));
        } else if (frame.destination().equals(ControlFrames.ECHO_REQUEST)) {
            transmit(
                    at,
                    ImmutableEthernetFrame.copyOf(frame)
                            .withSource(at.mac)
                            .withDestination(ControlFrames.ALL_IS_IS_RBRIDGES));
        } else if (!at.owner.mute) {
            scheduler.later(
                    at.owner,
                    2,
                    () -> {
                        punt(at.id, marked(at, frame).toBytes());
                        if (frame.ethertype() == ControlFrames.IS_IS_ETHERTYPE
                                && IsIs.isHello(
                                        Frames.decode(() -> IsIs.pduType(frame.payload())))) {
                            network.helloHeard.heard(from, at, mapped, frame.tags());
                        }
                    });
        }
    }

    /** A wire adapter writes its port's token into each probe. */
    private EthernetFrame marked(SimPort at, EthernetFrame frame) {
        if (!at.adapter
                || frame.ethertype() != ControlFrames.PROBE_ETHERTYPE
                || !ControlFrames.isLinkLocal(frame.destination())) {
            return frame;
        }
        return ImmutableEthernetFrame.copyOf(frame)
                .withPayload(
                        ByteBuffer.wrap(frame.payload())
                                .putLong(Probe.MARK_OFFSET, network.campus().adapterToken(at.id))
                                .array());
    }

    private void punt(ConnectPoint port, byte[] frame) {
        network.campus().received(ImmutablePunt.of(port, Punt.Reason.HANDLE, frame), network.now());
    }
}
