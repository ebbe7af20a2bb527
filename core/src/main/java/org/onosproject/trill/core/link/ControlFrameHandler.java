package org.onosproject.trill.core.link;

import static com.google.common.collect.ImmutableMap.toImmutableMap;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.forwarder.Appointer;
import org.onosproject.trill.core.link.forwarder.Inhibition;
import org.onosproject.trill.core.link.guard.Guards;
import org.onosproject.trill.core.link.guard.LoopGuard;
import org.onosproject.trill.core.link.hello.Authenticator;
import org.onosproject.trill.core.link.hello.HelloReceiver;
import org.onosproject.trill.core.link.hello.HelloSender;
import org.onosproject.trill.core.link.hello.MtuProber;
import org.onosproject.trill.core.link.lag.Lacp;
import org.onosproject.trill.core.link.liveness.Prober;
import org.onosproject.trill.core.link.liveness.Signer;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.Bpdu;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.IsIs;
import org.onosproject.trill.core.packet.Lacpdu;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.MtuPdu;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.packet.Scope;

/**
 * Sends every port's Hellos, probes and LACPDUs on time, and passes each control frame that arrives
 * to the class that reads it.
 */
public final class ControlFrameHandler {
    private static final long TAG_TEST_INTERVAL = 2000;

    /** Takes the LSPs and sequence numbers PDUs that adjacent foreign RBridges send us. */
    public interface FloodingReader {
        PacketDisposition read(Port port, EthernetFrame frame) throws MalformedFrameException;
    }

    private final Context context;
    private final RBridges rbridges;
    private final Signer signer;
    private final Inhibition inhibition;
    private final Guards guards;
    private final HelloSender sender;
    private final HelloReceiver receiver;
    private final Prober prober;
    private final Lacp lacp;
    private final MtuProber mtuProber;
    private long nextProbe;
    private long nextTagTest;
    private boolean anyUnresponsive;

    ControlFrameHandler(
            Context context,
            RBridges rbridges,
            DirtyPorts dirtyPorts,
            Inhibition inhibition,
            Appointer appointer,
            Guards guards,
            byte[] secret) {
        this.guards = guards;
        this.context = context;
        this.rbridges = rbridges;
        this.inhibition = inhibition;
        this.signer = new Signer(context, secret);
        this.sender = new HelloSender(context, signer, appointer);
        this.receiver =
                new HelloReceiver(context, rbridges, signer, dirtyPorts, inhibition, guards);
        this.prober = new Prober(context, rbridges, signer, dirtyPorts);
        this.mtuProber = new MtuProber(context, dirtyPorts);
        this.lacp = new Lacp(context, dirtyPorts, signer.lacpSystem());
    }

    /** Reads a link-local frame. */
    public PacketDisposition receive(Port port, EthernetFrame frame, FloodingReader flooding) {
        try {
            return port.canHear() ? read(port, frame, flooding) : PacketDisposition.CONTROL_IGNORED;
        } catch (MalformedFrameException e) {
            return port.policer().charge(frame, context.now(), PacketDisposition.MALFORMED);
        }
    }

    private PacketDisposition read(Port port, EthernetFrame frame, FloodingReader flooding)
            throws MalformedFrameException {
        if (frame.ethertype() == ControlFrames.PROBE_ETHERTYPE
                && !frame.destination().equals(ControlFrames.ALL_RBRIDGES)) {
            return prober.receive(port, frame);
        }
        if (port.isDisabled()) {
            return PacketDisposition.CONTROL_IGNORED;
        }
        if (Lacpdu.matches(frame)) {
            return lacp.receive(port, frame);
        }
        if (frame.ethertype() == ControlFrames.IS_IS_ETHERTYPE) {
            return readIsIs(port, frame, flooding);
        }
        if (!port.policer().admit(frame, context.now())) {
            return PacketDisposition.CONTROL_RATE_LIMITED;
        }
        // A tagged BPDU belongs to one VLAN's tree, not to the common one.
        Optional<Bpdu> bpdu =
                frame.tags().stream().allMatch(tag -> tag.vlan() == VlanSet.NO_VLAN)
                        ? Bpdu.parse(frame)
                        : Optional.empty();
        bpdu.ifPresent(each -> heard(port, each));
        return bpdu.isPresent() ? PacketDisposition.BPDU : PacketDisposition.CONTROL_IGNORED;
    }

    private PacketDisposition readIsIs(Port port, EthernetFrame frame, FloodingReader flooding)
            throws MalformedFrameException {
        int type = IsIs.pduType(frame.payload());
        boolean toAll = frame.destination().equals(ControlFrames.ALL_IS_IS_RBRIDGES);
        if (toAll && IsIs.isHello(type)) {
            return receiver.receive(port, frame);
        }
        boolean forUs = toAll || frame.destination().equals(port.mac());
        boolean floods = forUs && Scope.of(frame.payload()).isPresent();
        if (floods && port.exchangesLsps() && port.externalNeighbors().contains(frame.source())) {
            if (!port.policer().admitFlooding(context.now())) {
                return PacketDisposition.CONTROL_RATE_LIMITED;
            }
            return Authenticator.admits(context, port, frame)
                    ? flooding.read(port, frame)
                    : PacketDisposition.AUTHENTICATION_FAILED;
        }
        if (!port.policer().admit(frame, context.now())) {
            return PacketDisposition.CONTROL_RATE_LIMITED;
        }
        if (floods) {
            if (port.link().isGuarded()) {
                guards.foreignControl().lsp(port, port.enabledVlanOf(frame));
            }
            return PacketDisposition.LSP_REFUSED;
        }
        if (forUs
                && MtuPdu.is(type)
                && !port.link().isGuarded()
                && port.vlanOf(frame) == port.designatedVlan()) {
            return Authenticator.admits(context, port, frame)
                    ? mtuProber.receive(port, frame)
                    : PacketDisposition.AUTHENTICATION_FAILED;
        }
        return PacketDisposition.CONTROL_IGNORED;
    }

    private void heard(Port port, Bpdu bpdu) {
        String root = bpdu.root().toString();
        guards.spanningTrees().heard(port, bpdu);
        if (port.link().isGuarded()) {
            guards.foreignControl().root(port, root, inhibition.rootChangeInhibition(port));
        } else {
            inhibition.heardRoot(port, root);
        }
    }

    /**
     * Lets the guards see a frame that is not link-local. The result is empty if the frame is a
     * station's, and so for the slow path.
     */
    public Optional<PacketDisposition> screen(Port port, EthernetFrame frame) {
        Optional<Probe> probe =
                frame.ethertype() == ControlFrames.PROBE_ETHERTYPE
                        ? verify(frame.payload())
                                .filter(each -> each.kind() == Probe.Kind.REFLECTION)
                        : Optional.empty();
        if (probe.isEmpty()) {
            guards.standalone().nativeFrame(port, frame);
            return Optional.empty();
        }
        OptionalInt sent = Prober.reflectedVlan(port, probe.get());
        sent.ifPresent(vlan -> guards.loops().reflected(port, vlan, port.vlanOf(frame)));
        return Optional.of(
                port.policer()
                        .charge(
                                frame,
                                context.now(),
                                sent.isPresent()
                                        ? PacketDisposition.PROBE_REFLECTED
                                        : PacketDisposition.CONTROL_IGNORED));
    }

    /** Reads a frame that came back through a switch's control channel. */
    public void receiveLoop(RBridge rbridge, EthernetFrame frame) throws MalformedFrameException {
        prober.receiveLoop(rbridge, frame);
    }

    /**
     * Sends Hellos at once, because a station has moved to this port. A loop first shows as such a
     * move, and the Hellos find out who else is on the link.
     */
    public void suspectLoop(Port port, int vlan) {
        port.helloSchedule().suspect(vlan);
        sendHellosIfDue(port);
    }

    /** Control frames from the port were dropped on their way to the core. */
    public void lost(Port port) {
        receiver.controlFramesLost(port);
    }

    /** Sends an IS-IS PDU on the Designated VLAN. */
    public void sendIsIs(Port port, byte[] pdu) {
        context.send(port.id(), HelloSender.isIsFrame(port, port.designatedVlan(), pdu));
    }

    /** Makes a signed probe. */
    public byte[] sign(Probe.Kind kind, RBridge sender, long port) {
        return prober.payload(kind, sender, port);
    }

    /** The probe at the start of the bytes, if we signed it lately. */
    public Optional<Probe> verify(byte[] bytes) {
        try {
            return Optional.of(Probe.parse(bytes)).filter(probe -> signer.verify(probe, bytes));
        } catch (MalformedFrameException e) {
            return Optional.empty();
        }
    }

    public long adapterToken(ConnectPoint port) {
        return signer.adapterToken(port);
    }

    /** Sends the frames that are due. Returns true if a new probe interval has begun. */
    boolean tick() {
        anyUnresponsive = rbridges.all().stream().anyMatch(rbridge -> !rbridge.isResponsive());
        receiver.applyDeferredClaims();
        sender.startTick();
        boolean probing = context.now() >= nextProbe;
        if (probing) {
            nextProbe =
                    Math.max(
                            nextProbe + context.probeInterval(),
                            context.now() + context.probeInterval() / 2);
        }
        if (context.now() >= nextTagTest) {
            nextTagTest = context.now() + TAG_TEST_INTERVAL;
            rbridges.all().stream().filter(RBridge::isConnected).forEach(prober::testTags);
        }
        for (RBridge rbridge : rbridges.all()) {
            for (Port port : rbridge.ports()) {
                lacp.expire(port);
                sendIfDue(port);
                if (speaks(port)) {
                    echoIfNeeded(port, sender.rotate(port));
                    mtuProber.probe(port);
                }
            }
            if (probing && rbridge.isConnected()) {
                prober.probe(rbridge);
            } else if (rbridge.isResponsive()) {
                prober.repeatOverdueEchoes(rbridge);
            }
        }
        return probing;
    }

    /** The latest LACPDU of each port that has a partner. */
    public Map<ConnectPoint, EthernetFrame> lacpKeepalives() {
        return rbridges.ports()
                .filter(port -> port.isUp() && port.lacp().partner().isPresent())
                .collect(toImmutableMap(Port::id, lacp::frame));
    }

    void sendIfDue(Port port) {
        sendHellosIfDue(port);
        lacp.sendIfDue(port);
    }

    private void sendHellosIfDue(Port port) {
        if (port.helloSchedule().isDue(context.now(), context.helloInterval()) && speaks(port)) {
            VlanSet looping = LoopGuard.toProbe(port);
            port.helloSchedule().include(looping);
            prober.testReflection(
                    port,
                    port.config().loopGuard()
                            ? port.helloSchedule().suspects().union(looping)
                            : VlanSet.NONE);
            echoIfNeeded(port, sender.sendRound(port));
            prober.sendWithHellos(port, anyUnresponsive);
        }
    }

    private void echoIfNeeded(Port port, VlanSet vlans) {
        if (anyUnresponsive && !vlans.isEmpty() && port.link().isGuarded()) {
            prober.requestEchoes(port, vlans);
        }
    }

    private static boolean speaks(Port port) {
        return port.rbridge().isConnected() && port.canHear() && !port.isSuspended();
    }
}
