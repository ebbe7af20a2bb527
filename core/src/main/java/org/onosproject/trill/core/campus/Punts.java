package org.onosproject.trill.core.campus;

import java.util.Optional;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.link.Context;
import org.onosproject.trill.core.link.ControlPlane;
import org.onosproject.trill.core.link.Outcome;
import org.onosproject.trill.core.link.Port;
import org.onosproject.trill.core.link.RBridge;
import org.onosproject.trill.core.link.RBridges;
import org.onosproject.trill.core.lsdb.LinkStateDatabase;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.plan.Punt;

/** Sorts the frames that switches give to the controller, and counts what becomes of each. */
final class Punts {
    private static final int MPLS = 0x8847;

    /**
     * Under this the wire adapter passes a station's MPLS, which could be taken for the carriage.
     */
    private static final int HIDDEN_MPLS = 0xFFFF;

    private final Context context;
    private final RBridges rbridges;
    private final ControlPlane controlPlane;
    private final LinkStateDatabase linkState;
    private final NativePath nativePath;
    private final ForwardingTests forwardingTests;
    private final TrillDataPath trillDataPath;

    Punts(
            Context context,
            RBridges rbridges,
            ControlPlane controlPlane,
            LinkStateDatabase linkState,
            NativePath nativePath,
            ForwardingTests forwardingTests,
            TrillDataPath trillDataPath) {
        this.context = context;
        this.rbridges = rbridges;
        this.controlPlane = controlPlane;
        this.linkState = linkState;
        this.nativePath = nativePath;
        this.forwardingTests = forwardingTests;
        this.trillDataPath = trillDataPath;
    }

    void dispatch(RBridge rbridge, Punt punt) {
        Optional<Port> port = rbridges.port(punt.port());
        try {
            EthernetFrame frame = EthernetFrame.parse(punt.frame());
            if (forwardingTests.receive(rbridge, frame)) {
                port.ifPresent(at -> context.count(at, Outcome.TEST_FRAME));
                return;
            }
            if (punt.port().port().equals(PortNumber.CONTROLLER)) {
                controlPlane.receiveLoop(rbridge, frame);
            }
            if (frame.ethertype() == ControlFrames.TRILL_ETHERTYPE) {
                port.ifPresent(at -> trillDataPath.receive(at, frame));
            } else {
                port.ifPresent(at -> context.count(at, handle(at, frame, punt.reason())));
            }
        } catch (MalformedFrameException e) {
            port.ifPresent(at -> context.count(at, Outcome.MALFORMED));
        }
    }

    private Enum<?> handle(Port port, EthernetFrame frame, Punt.Reason reason) {
        if (ControlFrames.isTrill(frame.ethertype())
                || ControlFrames.isLinkLocal(frame.destination())) {
            return controlPlane.receive(port, frame, linkState::read);
        }
        return nativePath.receive(port, revealed(frame), reason);
    }

    private static EthernetFrame revealed(EthernetFrame frame) {
        return frame.ethertype() == HIDDEN_MPLS
                ? ImmutableEthernetFrame.copyOf(frame).withEthertype(MPLS)
                : frame;
    }
}
