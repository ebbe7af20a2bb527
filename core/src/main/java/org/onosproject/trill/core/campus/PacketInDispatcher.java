package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Optional;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.link.ControlFrameHandler;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.oam.Sessions;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.packet.TrillData;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Punt;

/**
 * Passes each frame that a switch gives to the controller to its handler, and counts the result.
 */
final class PacketInDispatcher {

    /**
     * The wire adapter gives a station's MPLS frames this Ethertype, so that they are not taken for
     * our own MPLS encapsulation.
     */
    private static final int HIDDEN_MPLS = 0xFFFF;

    private final Context context;
    private final RBridges rbridges;
    private final ControlFrameHandler controlFrames;
    private final IsIsSpeaker speaker;
    private final NativeSlowPath nativeSlowPath;
    private final ForwardingTests forwardingTests;
    private final TrillSlowPath trillSlowPath;
    private final EndpointMeters meters;
    private final EarlyFrames earlyFrames;
    private final Sessions oam;
    private final ArpSuppression suppression;

    PacketInDispatcher(
            Context context,
            RBridges rbridges,
            ControlFrameHandler controlFrames,
            IsIsSpeaker speaker,
            NativeSlowPath nativeSlowPath,
            ForwardingTests forwardingTests,
            TrillSlowPath trillSlowPath,
            EndpointMeters meters,
            Sessions oam,
            ArpSuppression suppression) {
        this.suppression = suppression;
        this.oam = oam;
        this.context = context;
        this.rbridges = rbridges;
        this.controlFrames = controlFrames;
        this.speaker = speaker;
        this.nativeSlowPath = nativeSlowPath;
        this.forwardingTests = forwardingTests;
        this.trillSlowPath = trillSlowPath;
        this.meters = meters;
        earlyFrames =
                new EarlyFrames(
                        context,
                        rbridges,
                        (port, frame) ->
                                context.count(port, handle(port, frame, Punt.Reason.HANDLE)));
    }

    void dispatch(RBridge rbridge, Punt punt) {
        Optional<Port> port = rbridges.port(punt.port());
        if (punt.reason() == Punt.Reason.LEARN_REMOTE) {
            PacketDisposition outcome = nativeSlowPath.receiveRemote(rbridge, punt.frame());
            port.ifPresent(at -> context.count(at, outcome));
            return;
        }
        try {
            EthernetFrame frame = EthernetFrame.parse(punt.frame());
            Optional<EthernetFrame> inner =
                    rbridge.speaksTrill() ? ownFrameIn(frame) : Optional.empty();
            EthernetFrame own = inner.orElse(frame);
            if (OamFrame.isSource(own.source())) {
                PacketDisposition outcome =
                        oam.receive(punt, own)
                                ? PacketDisposition.TEST_FRAME
                                : PacketDisposition.BAD_SOURCE;
                port.ifPresent(at -> context.count(at, outcome));
                return;
            }
            if (forwardingTests.receive(rbridge, own, inner.isPresent())) {
                port.ifPresent(at -> context.count(at, PacketDisposition.TEST_FRAME));
                return;
            }
            if (punt.port().port().equals(PortNumber.CONTROLLER)) {
                controlFrames.receiveLoop(rbridge, frame);
            }
            if (punt.reason() == Punt.Reason.EARLY) {
                earlyFrames.add(punt.port(), frame);
            } else if (frame.ethertype() == ControlFrames.TRILL_ETHERTYPE && inner.isEmpty()) {
                port.ifPresent(at -> trillSlowPath.receive(at, frame));
            } else {
                port.ifPresent(at -> context.count(at, handle(at, frame, punt.reason())));
            }
        } catch (MalformedFrameException e) {
            port.ifPresent(at -> context.count(at, PacketDisposition.MALFORMED));
        }
    }

    /**
     * The test frame or OAM frame that TRILL Data carries. The slow path must not have it, or it
     * would forward a frame that the switch has only reported.
     */
    private Optional<EthernetFrame> ownFrameIn(EthernetFrame frame) {
        if (frame.ethertype() != ControlFrames.TRILL_ETHERTYPE) {
            return Optional.empty();
        }
        try {
            TrillData data = TrillData.parse(context.config().profile(), frame.payload());
            return Optional.of(EthernetFrame.parse(data.inner()))
                    .filter(
                            inner ->
                                    OamFrame.isSource(inner.source())
                                            || inner.destination().equals(TestFrame.DESTINATION));
        } catch (MalformedFrameException e) {
            // The slow path finds the same fault, and counts it by name.
            return Optional.empty();
        }
    }

    private Enum<?> handle(Port port, EthernetFrame frame, Punt.Reason reason) {
        meters.arrived(port, port.vlanOf(frame));
        if (ControlFrames.isTrill(frame.ethertype())
                || ControlFrames.isLinkLocal(frame.destination())) {
            return controlFrames.receive(port, frame, speaker::read);
        }
        Optional<PacketDisposition> screened = controlFrames.screen(port, frame);
        return screened.isPresent()
                ? screened.get()
                : suppression.receive(port, revealed(frame), reason);
    }

    private static EthernetFrame revealed(EthernetFrame frame) {
        return frame.ethertype() == HIDDEN_MPLS
                ? ImmutableEthernetFrame.copyOf(frame).withEthertype(EthernetFrame.MPLS)
                : frame;
    }

    List<PacketOut> lacpKeepalives() {
        return controlFrames.lacpKeepalives().entrySet().stream()
                .map(each -> ImmutablePacketOut.of(each.getKey(), each.getValue().toBytes()))
                .collect(toImmutableList());
    }

    void tick() {
        earlyFrames.tick();
        oam.tick();
        suppression.tick();
    }
}
