package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.nio.ByteBuffer;
import java.util.List;
import org.onlab.packet.EthType;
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
import org.onosproject.trill.core.plan.Tree;

/**
 * How the fields of a TRILL header travel between OpenFlow switches, which can neither push nor
 * match the header itself.
 *
 * <pre>
 * inner destination, inner source
 * C-tag    X or the VLAN, with the mapped priority
 * C-tag    Y or 0, with the original priority
 * 0x8847
 * label    fine-grained (1 bit), slot (3 bits), nickname; its TTL is the hop count plus one
 * label    0x10000 | ingress nickname
 * label    0x10000 | Ethertype
 * payload
 * </pre>
 *
 * <p>Slot 1 is unicast, with the egress nickname. Slots 2 to 7 are the trees, with the ingress
 * nickname, so that the reverse-path check is one match. There are always two tags, because Open
 * vSwitch's cache cannot record that a second one is absent.
 *
 * <p>Slot 0 is unicast too, whose mapped priority is 0. Its first tag has the flow's lane in place
 * of that priority: see {@link EcmpHashRules}. A transit switch can match no other free bits.
 */
public final class MplsEncapsulation {
    static final EthType MPLS = EthType.EtherType.MPLS_UNICAST.ethType();
    static final int IPV4 = 0x0800;
    static final int IPV6 = 0x86DD;
    static final int PRIORITIES = 8;
    static final byte BEST_EFFORT = 0;

    /** The values of the fine-grained bit. */
    static final List<Boolean> GRAINS = List.of(false, true);

    private static final int C_TAG = 0x8100;
    private static final int SMALLEST_ETHERTYPE = 0x0600;

    /** Tags and labels, which would change how the carriage is read, and our own protocols. */
    private static final ImmutableSet<Integer> NEVER =
            ImmutableSet.of(
                    C_TAG,
                    0x88A8,
                    0x893B,
                    0x8847,
                    0x8848,
                    0xFFFF,
                    ControlFrames.TRILL_ETHERTYPE,
                    ControlFrames.IS_IS_ETHERTYPE,
                    ControlFrames.PROBE_ETHERTYPE);

    private static final int SLOT_SHIFT = 16;
    private static final int LANE_SLOT = 0;
    private static final int UNICAST_SLOT = 1;
    private static final int FINE_BIT = 1 << 19;

    /** Keeps a value clear of the labels that MPLS reserves. */
    private static final int VALUE_BIT = 1 << 16;

    private static final int HEADER_LENGTH = 34;
    private static final int LABELS = 3;
    private static final int LABEL_SHIFT = 12;
    private static final int BOTTOM_OF_STACK = 0x100;
    private static final int FIRST_TTL = 64;

    private MplsEncapsulation() {}

    /** The Ethertypes that the rules can put in the carriage, and take out of it. */
    public static ImmutableSet<Integer> ethertypes(SwitchSettings identity) {
        return identity.allEthertypes().stream()
                .filter(type -> type >= SMALLEST_ETHERTYPE && !NEVER.contains(type))
                .collect(toImmutableSet());
    }

    static MplsLabel unicast(Nickname egress, boolean fine) {
        return first(UNICAST_SLOT, egress, fine);
    }

    static MplsLabel unicastInLane(Nickname egress, boolean fine) {
        return first(LANE_SLOT, egress, fine);
    }

    static MplsLabel multiDestination(Tree tree, Nickname ingress, boolean fine) {
        return first(UNICAST_SLOT + tree.number(), ingress, fine);
    }

    static MplsLabel ingress(Nickname ingress) {
        return MplsLabel.mplsLabel(VALUE_BIT | ingress.value());
    }

    static MplsLabel ethertype(int ethertype) {
        return MplsLabel.mplsLabel(VALUE_BIT | ethertype);
    }

    /** Of TRILL unicast in a VLAN, with no options. */
    static byte[] of(TrillData data) throws MalformedFrameException {
        EthernetFrame inner = EthernetFrame.parse(data.inner());
        Tag vlan = Iterables.getOnlyElement(inner.tags());
        byte[] payload =
                ByteBuffer.allocate(LABELS * Integer.BYTES + inner.payload().length)
                        .putInt(
                                entry(
                                        unicast(Nickname.of(data.egress()), false),
                                        data.hopCount() + 1))
                        .putInt(entry(ingress(Nickname.of(data.ingress())), FIRST_TTL))
                        .putInt(entry(ethertype(inner.ethertype()), FIRST_TTL) | BOTTOM_OF_STACK)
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

    /** Whether the frame has the carriage's two C-tags and three labels. */
    static boolean isCarriage(byte[] frame) {
        ByteBuffer bytes = ByteBuffer.wrap(frame);
        return frame.length >= HEADER_LENGTH
                && bytes.getChar(12) == C_TAG
                && bytes.getChar(16) == C_TAG
                && bytes.getShort(20) == MPLS.toShort()
                && !isBottom(bytes.getInt(22))
                && !isBottom(bytes.getInt(26))
                && isBottom(bytes.getInt(30));
    }

    private static boolean isBottom(int labelStackEntry) {
        return (labelStackEntry & BOTTOM_OF_STACK) != 0;
    }

    private static MplsLabel first(int slot, Nickname nickname, boolean fine) {
        return MplsLabel.mplsLabel((fine ? FINE_BIT : 0) | slot << SLOT_SHIFT | nickname.value());
    }
}
