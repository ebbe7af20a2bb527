package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.nio.ByteBuffer;
import java.util.List;
import org.onlab.packet.EthType;
import org.onlab.packet.Ethernet;
import org.onlab.packet.MplsLabel;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.packet.TrillData;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/**
 * How the fields of a TRILL header travel between OpenFlow switches, which can neither push nor
 * match the header itself.
 *
 * <pre>
 * inner destination, inner source
 * C-tag    X or the VLAN, with the mapped priority
 * C-tag    Y or 0, with the original priority
 * 0x8847
 * label    fine-grained bit, frame type, nickname; its TTL is the hop count plus one
 * label    ingress nickname
 * label    Ethertype
 * payload
 * </pre>
 *
 * <p>{@link MplsLabels} has the bits of the labels. There are always two tags, because Open
 * vSwitch's cache cannot record that a second tag is absent.
 */
final class MplsEncapsulation {
    static final EthType MPLS = EthType.EtherType.MPLS_UNICAST.ethType();
    static final int IPV4 = 0x0800;
    static final int IPV6 = 0x86DD;
    static final int PRIORITIES = 8;
    static final byte BEST_EFFORT = 0;

    private static final int C_TAG = 0x8100;
    private static final int SMALLEST_ETHERTYPE = 0x0600;

    /** Our own protocols, and tags and labels, which would change how a switch parses the frame. */
    private static final ImmutableSet<Integer> NEVER_CARRIED =
            ImmutableSet.<Integer>builder()
                    .addAll(EthernetFrame.OTHER_TAGS)
                    .add(
                            C_TAG,
                            0x893B,
                            0x8847,
                            0x8848,
                            0xFFFF,
                            ControlFrames.TRILL_ETHERTYPE,
                            ControlFrames.IS_IS_ETHERTYPE,
                            ControlFrames.PROBE_ETHERTYPE)
                    .build();

    private static final int HEADER_LENGTH = 34;
    private static final int LABELS = 3;
    private static final int LABEL_SHIFT = 12;
    private static final int BOTTOM_OF_STACK = 0x100;
    private static final int FIRST_TTL = 64;

    private MplsEncapsulation() {}

    /** The Ethertypes that the rules can encapsulate and decapsulate. */
    static ImmutableSet<Integer> ethertypes(SwitchSettings settings) {
        return settings.allEthertypes().stream()
                .filter(type -> type >= SMALLEST_ETHERTYPE && !NEVER_CARRIED.contains(type))
                .collect(toImmutableSet());
    }

    /** Encodes TRILL unicast that is in a plain VLAN and has no options. */
    static byte[] encode(TrillData data) throws MalformedFrameException {
        EthernetFrame inner = EthernetFrame.parse(data.inner());
        Tag vlan = Iterables.getOnlyElement(inner.tags());
        byte[] payload =
                ByteBuffer.allocate(LABELS * Integer.BYTES + inner.payload().length)
                        .putInt(
                                entry(
                                        MplsLabels.unicast(Nickname.of(data.egress()), false),
                                        data.hopCount() + 1))
                        .putInt(entry(MplsLabels.ingress(Nickname.of(data.ingress())), FIRST_TTL))
                        .putInt(
                                entry(MplsLabels.ethertype(inner.ethertype()), FIRST_TTL)
                                        | BOTTOM_OF_STACK)
                        .put(inner.payload())
                        .array();
        return ImmutableEthernetFrame.of(
                        inner.destination(),
                        inner.source(),
                        List.of(vlan, ImmutableTag.of(vlan.priority(), false, 0)),
                        Short.toUnsignedInt(MPLS.toShort()),
                        payload)
                .toBytes();
    }

    private static int entry(MplsLabel label, int ttl) {
        return label.toInt() << LABEL_SHIFT | ttl;
    }

    /** Whether the frame starts with two C-tags and three MPLS labels. */
    static boolean isEncapsulated(byte[] frame) {
        ByteBuffer bytes = ByteBuffer.wrap(frame);
        return frame.length >= HEADER_LENGTH
                && bytes.getChar(12) == C_TAG
                && bytes.getChar(16) == C_TAG
                && bytes.getShort(20) == MPLS.toShort()
                && !isBottom(bytes.getInt(22))
                && !isBottom(bytes.getInt(26))
                && isBottom(bytes.getInt(30));
    }

    /**
     * Takes the second tag and the labels off encapsulated ARP or IPv6, and leaves other frames.
     */
    static byte[] decodeArpOrIpv6(byte[] frame) {
        int ethertype =
                isEncapsulated(frame)
                        ? (char) (ByteBuffer.wrap(frame).getInt(30) >>> LABEL_SHIFT)
                        : 0;
        if (ethertype != Ethernet.TYPE_ARP && ethertype != IPV6) {
            return frame;
        }
        return ByteBuffer.allocate(frame.length - Integer.BYTES * (1 + LABELS))
                .put(frame, 0, 16)
                .putShort((short) ethertype)
                .put(frame, HEADER_LENGTH, frame.length - HEADER_LENGTH)
                .array();
    }

    private static boolean isBottom(int labelStackEntry) {
        return (labelStackEntry & BOTTOM_OF_STACK) != 0;
    }
}
