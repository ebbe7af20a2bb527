package org.onosproject.trill.dataplane.openflow;

import com.google.common.hash.Hashing;
import java.util.List;
import org.onlab.packet.MplsLabel;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.Tree;

/**
 * Names every bit in which one table leaves state for a later table, or for the next switch. These
 * values stand in the rules of running switches, so they must not change between releases.
 *
 * <p>The ID of a VLAN tag is a register too, until the frame gets its final ID. The tables that
 * hash a frame keep three bits there, and {@link Table#DECAPSULATE} saves the {@link Mark} there
 * for {@link Table#DECAPSULATED} and {@link Table#DELIVER}.
 */
final class Registers {
    private Registers() {}

    /**
     * OpenFlow's 64 bits of metadata. ONOS can write a part of them, but can only match the whole.
     *
     * <pre>
     * bits 0-11    Y, the low part of a fine-grained label
     * bits 12-23   X, the high part, or a plain VLAN
     * bit  24      the label is fine-grained
     * bits 28-30   the number of the distribution tree
     * bit  31      the label has not been read
     * bits 32-47   the punt class, with all other bits clear
     * bit  62      bits 0-61 hold a digest in place of all the above
     * </pre>
     */
    static final class Metadata {
        static final long ALL = -1L;
        static final long LOW_PART = Label.fine(0, 0xFFF).value();
        static final long HIGH_PART = Label.fine(0xFFF, 0).value();
        static final long FINE = Label.fine(0).code();

        private static final int TREE_SHIFT = 28;
        static final long TREE = 7L << TREE_SHIFT;

        /** Set on a fine-grained frame in a single-tag RBridge, which does not read its label. */
        static final long LABEL_UNREAD = 1L << 31;

        /** The cookie of a punt rule has the same value in the same bits. */
        static final long PUNT_CLASS = 0xFFFFL << 32;

        private static final long FIRST_PUNT_CLASS = 0x7A10;

        /**
         * The classes in the cookies of the rules that report OAM frames. They lie clear of those
         * of {@link PuntClass}.
         */
        static final long OAM_HOP = puntClass(0x20);

        static final long OAM_ANSWER = puntClass(0x21);

        /** The class of a copy for a capture. It has one rule for all ports. */
        static final long CAPTURED = puntClass(0x0F);

        /** The class of a native frame that its port does not admit, and of a sample of those. */
        static final long REFUSED = puntClass(0x10);

        /** Lies above all other fields, so that no digest is equal to a label. */
        private static final long DIGEST = 1L << 62;

        /** Marks a test frame that does not leave the switch. No label has this value. */
        static final long LOCAL_TEST_FRAME = highPart(TestFrame.RESERVED_VLAN);

        private Metadata() {}

        static long of(Label label) {
            return label.code();
        }

        static long of(Tree tree) {
            return (long) tree.number() << TREE_SHIFT;
        }

        /** Stands for the label, on unicast for a station behind a link aggregation. */
        static long aggregation(Label label, long lag) {
            return digest("aggregation " + label.code() + " " + lag) & ~TREE;
        }

        /** Stands for the label and the aggregation, on the unicast of one foreign RBridge. */
        static long aggregation(Label label, long lag, Nickname ingress) {
            return digest("aggregation " + label.code() + " " + lag + " from " + ingress.value());
        }

        /** Stands for the label and the ingress RBridge, while the switch parses a frame again. */
        static long ingressedBy(Label label, Nickname ingress) {
            return digest("peer " + label.code() + " " + ingress.value());
        }

        /** The bits for a plain VLAN, or for the X of a fine-grained label. */
        static long highPart(int id) {
            return Label.fine(id, 0).value();
        }

        static long puntClass(int code) {
            return (FIRST_PUNT_CLASS + code) << Long.numberOfTrailingZeros(PUNT_CLASS);
        }

        /**
         * Identifies rules in a later table by their content. During an update, an old rule
         * therefore never sends a frame on to the actions of a new one.
         */
        static long digest(String content) {
            return DIGEST | Hashing.murmur3_128().hashUnencodedChars(content).asLong() >>> 2;
        }
    }

    /**
     * The mark, a second register that is kept in the tunnel ID. It holds one value at a time. Open
     * vSwitch loses it when it parses a frame again, so no rule reads a mark that was set before a
     * SELECT group, or before a {@code pop_mpls} to another Ethertype.
     */
    static final class Mark {
        /** This switch ingressed the frame, and has learned its source. */
        static final int KNOWN_SOURCE = 1;

        /** This switch ingressed the frame, and must send the controller a copy to learn from. */
        static final int UNKNOWN_SOURCE = 2;

        static final int FROM_TRUNK = 3;

        /** The controller gets this frame, which is not encapsulated, in place of a flood. */
        static final int ADDRESS_REQUEST = 4;

        /** The controller sets this on an address request that is to be flooded after all. */
        static final long RELEASED = 5L << 40;

        /** The controller sets this on an OAM frame. No VXLAN, GRE or Geneve key is so large. */
        static final long OAM = 1L << 40;

        /** How many values the flow hash has: it must fit in the priority bits of a tag. */
        static final int FLOW_HASHES = 8;

        /** A mirror's copy of a frame that has just arrived. No tunnel has so long a key. */
        static final long ARRIVING = 2L << 40;

        /** A mirror's copy of a frame that has left by the port that it came in on. */
        static final long RETURNING = 3L << 40;

        private Mark() {}

        /** A mirror's copy of a frame that was output to this port. */
        static long leaving(PortNumber port) {
            return 4L << 40 | Integer.toUnsignedLong((int) port.toLong());
        }

        /** The priority of the first tag, while that tag is popped. */
        static int priority(int priority) {
            return 0x10 | priority;
        }

        /** Three bits of the TCP or UDP destination port. */
        static int destinationPort(int bits) {
            return 0x20 | bits;
        }

        /** The ingress switch does not set this on a frame that has {@link #UNKNOWN_SOURCE}. */
        static int flowHash(int hash) {
            return 0x30 | hash;
        }

        /**
         * The frame came from a trunk, and this RBridge ingressed it: a peer in a link aggregation,
         * or a foreign RBridge.
         */
        static int ingressedBy(Nickname ingress) {
            return 0x10000 | ingress.value();
        }
    }

    /**
     * The values of the three MPLS labels of the {@link MplsEncapsulation}.
     *
     * <pre>
     * first    fine-grained (bit 19), frame type (bits 16-18), nickname (bits 0-15)
     * second   0x10000 | ingress nickname
     * third    0x10000 | Ethertype
     * </pre>
     *
     * <p>Frame type 1 is unicast, with the egress nickname. Type 0 is the same for a frame whose
     * mapped priority is 0: its first tag carries the flow hash in place of that priority, because
     * a transit switch can match no other free bits. Types 2 to 7 are trees 1 to 6. They come with
     * the ingress nickname, so that the reverse-path check is a single match.
     */
    static final class MplsLabels {
        /** Both values of the fine-grained bit, for rules that are needed once with each. */
        static final List<Boolean> FINE_GRAINED_VALUES = List.of(false, true);

        private static final int FINE_GRAINED = 1 << 19;
        private static final int TYPE_SHIFT = 16;
        private static final int HASHED_UNICAST = 0;
        private static final int UNICAST = 1;

        /** Keeps a value clear of the labels that MPLS reserves. */
        private static final int UNRESERVED = 1 << 16;

        private MplsLabels() {}

        static MplsLabel unicast(Nickname egress, boolean fine) {
            return first(UNICAST, egress, fine);
        }

        static MplsLabel hashedUnicast(Nickname egress, boolean fine) {
            return first(HASHED_UNICAST, egress, fine);
        }

        static MplsLabel multiDestination(Tree tree, Nickname ingress, boolean fine) {
            return first(UNICAST + tree.number(), ingress, fine);
        }

        static MplsLabel ingress(Nickname ingress) {
            return MplsLabel.mplsLabel(UNRESERVED | ingress.value());
        }

        static MplsLabel ethertype(int ethertype) {
            return MplsLabel.mplsLabel(UNRESERVED | ethertype);
        }

        private static MplsLabel first(int type, Nickname nickname, boolean fine) {
            return MplsLabel.mplsLabel(
                    (fine ? FINE_GRAINED : 0) | type << TYPE_SHIFT | nickname.value());
        }
    }
}
