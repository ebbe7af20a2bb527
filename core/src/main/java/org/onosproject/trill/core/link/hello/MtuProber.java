package org.onosproject.trill.core.link.hello;

import java.util.Optional;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.MtuTest;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableMtuPdu;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.MtuPdu;
import org.onosproject.trill.core.packet.SystemId;

/** Answers MTU-probes, and tests the MTU towards each two-way neighbour of a peering port. */
public final class MtuProber {
    private final Context context;
    private final DirtyPorts dirtyPorts;

    public MtuProber(Context context, DirtyPorts dirtyPorts) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
    }

    /** Sends the probes that are due. */
    public void probe(Port port) {
        port.peering()
                .tests()
                .forEach(
                        (neighbour, test) -> {
                            for (int size :
                                    test.startRound(
                                            port.rbridge().time(),
                                            context.helloInterval(),
                                            MtuTest.fullSize(context))) {
                                send(
                                        port,
                                        neighbour,
                                        ImmutableMtuPdu.of(
                                                size,
                                                port.portId(),
                                                port.rbridge().systemId(),
                                                Optional.empty()));
                            }
                        });
    }

    public PacketDisposition receive(Port port, EthernetFrame frame)
            throws MalformedFrameException {
        MtuPdu pdu = MtuPdu.parse(frame.payload());
        SystemId self = port.rbridge().systemId();
        MtuTest test = port.peering().testOf(frame.source()).orElse(null);
        if (pdu.responder().isEmpty() && !frame.source().isMulticast()) {
            send(port, frame.source(), ImmutableMtuPdu.copyOf(pdu).withResponder(self));
        } else if (test != null && pdu.prober().equals(self) && pdu.probeId() == port.portId()) {
            boolean passed = test.hasPassed();
            test.answered(pdu.size(), MtuTest.fullSize(context));
            dirtyPorts.markIf(test.hasPassed() != passed, port);
        }
        return PacketDisposition.MTU_PDU;
    }

    private void send(Port port, MacAddress to, MtuPdu pdu) {
        EthernetFrame frame =
                HelloSender.isIsFrame(
                        port, port.designatedVlan(), pdu.toBytes(context.authentication()));
        context.send(port.id(), ImmutableEthernetFrame.copyOf(frame).withDestination(to));
    }
}
