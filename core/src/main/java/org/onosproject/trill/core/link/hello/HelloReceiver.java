package org.onosproject.trill.core.link.hello;

import java.util.Optional;
import java.util.OptionalLong;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.forwarder.Inhibition;
import org.onosproject.trill.core.link.guard.Guards;
import org.onosproject.trill.core.link.liveness.Signer;
import org.onosproject.trill.core.link.model.Adjacency;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.Authentication;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.HelloCodec;
import org.onosproject.trill.core.packet.MalformedFrameException;

/**
 * Processes a received Hello: which of our ports share the link, and which VLANs they claim. It
 * passes on those of other RBridges.
 */
public final class HelloReceiver {
    private final Context context;
    private final RBridges rbridges;
    private final Signer signer;
    private final DirtyPorts dirtyPorts;
    private final Inhibition inhibition;
    private final Guards guards;
    private final ForeignHellos foreign;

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
        this.foreign = new ForeignHellos(context, dirtyPorts, inhibition, guards);
    }

    public PacketDisposition receive(Port port, EthernetFrame frame)
            throws MalformedFrameException {
        Hello hello = HelloCodec.decode(frame.payload());
        Optional<RBridge> ours = rbridges.get(hello.systemId());
        if (ours.isEmpty()) {
            return foreign.receive(port, frame, hello);
        }
        byte[] pdu = Authentication.unsigned(frame.payload());
        // A loop keeps old Hellos going round, and they crowd out the new ones.
        if (ours.get() == port.rbridge() && signer.wasSentBy(port, hello, pdu)) {
            guards.loops().reflected(port, hello.outerVlan(), port.vlanOf(frame));
        }
        OptionalLong number = signer.verify(hello, pdu);
        Port sender = number.isPresent() ? ours.get().port(number.getAsLong()) : null;
        if (sender == null) {
            if (!signer.isOurs(hello, pdu)) {
                foreign.withOurSystemId(port, frame, hello, ours.get());
            }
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
            Claims.noteMapping(dirtyPorts, port, hello.outerVlan(), vlan, context.holdingTime());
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
                    guarded ? Claims.ofArrival(hello, vlan) : Claims.of(hello, vlan),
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

    /** Call it at each tick. */
    public void applyDeferredClaims() {
        foreign.applyDeferredClaims();
    }

    public void controlFramesLost(Port port) {
        foreign.controlFramesLost(port);
    }
}
