package org.onosproject.trill.core.campus;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.link.ControlFrameHandler;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.packet.TestFrame;

/** Sends the frame of each {@link ForwardingTest}, and recognises it when it returns. */
final class TestFrames {
    /** Two tags and three labels. */
    private static final int MPLS_OVERHEAD = 20;

    /** TRILL Data's headers, with our options. */
    private static final int TRILL_OVERHEAD = 40;

    /** Longer than a probe that an interface has padded to Ethernet's least size. */
    private static final int PADDED = 2 * Probe.LENGTH;

    private static final int TAG_LENGTH = 4;

    private final Context context;
    private final RBridges rbridges;
    private final ControlFrameHandler controlFrames;

    TestFrames(Context context, RBridges rbridges, ControlFrameHandler controlFrames) {
        this.context = context;
        this.rbridges = rbridges;
        this.controlFrames = controlFrames;
    }

    int neededMtu(Port trunk) {
        return context.config().stationMtu()
                + (trunk.trunk().speaksTrill() ? TRILL_OVERHEAD : MPLS_OVERHEAD);
    }

    /** Formats an Ethertype as the configuration does. */
    static String text(long ethertype) {
        return String.format("0x%04X", ethertype);
    }

    /** The port by which the frame of a trunk's test leaves. */
    static ConnectPoint port(ForwardingTest test) {
        return new ConnectPoint(test.sender(), PortNumber.portNumber(test.subject()));
    }

    void send(ForwardingTest test, RBridge sender, RBridge receiver) {
        byte[] probe = controlFrames.sign(test.kind(), sender, test.subject());
        ConnectPoint tables = new ConnectPoint(test.sender(), PortNumber.TABLE);
        switch (test.kind()) {
            case MTU:
                rbridges.port(port(test))
                        .ifPresent(port -> context.send(port.id(), padded(port, probe)));
                break;
            case ENCAPSULATION:
                // A tagged frame meets more rules. The switch tries a new Ethertype only untagged.
                int ethertype = (int) test.subject();
                List<Tag> tags =
                        ethertype == EthernetFrame.IPV4
                                ? List.of(Tag.ofTci(TestFrame.VLAN))
                                : List.of();
                context.send(tables, TestFrame.asNative(sender.mac(), tags, ethertype, probe));
                break;
            case DECAPSULATION:
                context.send(tables, trillData(sender, receiver, TestFrame.RESERVED_VLAN, probe));
                break;
            case RELABELLING:
                context.send(
                        tables, trillData(sender, receiver, TestFrame.RELABELLING_VLAN, probe));
                break;
            case TRUNK:
                EthernetFrame data = trillData(sender, receiver, TestFrame.VLAN, probe);
                rbridges.port(port(test)).ifPresent(port -> sendAcross(port, receiver, data));
                break;
            default:
                context.send(tables, trillData(sender, receiver, TestFrame.VLAN, probe));
        }
    }

    private void sendAcross(Port port, RBridge receiver, EthernetFrame data) {
        port.link().trunkEnds().stream()
                .filter(end -> end.rbridge() == receiver)
                .findFirst()
                .ifPresent(end -> context.send(port.id(), port.trunk().addressedTo(end, data)));
    }

    private static EthernetFrame trillData(RBridge from, RBridge to, int vlan, byte[] probe) {
        return TestFrame.asTrillData(from.mac(), from.nickname(), to.nickname(), vlan, probe);
    }

    /** As an MTU-probe of RFC 8249, it is padded to the size in question. */
    private EthernetFrame padded(Port port, byte[] probe) {
        List<Tag> tags = port.tagsFor(port.designatedVlan(), ControlFrames.PRIORITY);
        return ImmutableEthernetFrame.of(
                ControlFrames.ALL_IS_IS_RBRIDGES,
                port.mac(),
                tags,
                ControlFrames.PROBE_ETHERTYPE,
                Arrays.copyOf(probe, neededMtu(port) - TAG_LENGTH * tags.size()));
    }

    static boolean isPadded(EthernetFrame frame) {
        return frame.ethertype() == ControlFrames.PROBE_ETHERTYPE
                && frame.destination().equals(ControlFrames.ALL_IS_IS_RBRIDGES)
                && frame.payload().length >= PADDED;
    }

    /** The test that the frame passes by arriving at this switch, if we signed it lately. */
    Optional<ForwardingTest> read(RBridge receiver, EthernetFrame frame) {
        boolean padded = isPadded(frame);
        if (!padded && !frame.destination().equals(TestFrame.DESTINATION)) {
            return Optional.empty();
        }
        return controlFrames
                .verify(padded ? frame.payload() : TestFrame.probe(frame))
                .filter(probe -> padded == (probe.kind() == Probe.Kind.MTU))
                .flatMap(
                        probe ->
                                rbridges.get(probe.sender())
                                        .map(
                                                sender ->
                                                        ImmutableForwardingTest.of(
                                                                probe.kind(),
                                                                sender.device(),
                                                                probe.port(),
                                                                receiver.device())));
    }
}
