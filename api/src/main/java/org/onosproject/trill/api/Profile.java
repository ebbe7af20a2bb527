package org.onosproject.trill.api;

/**
 * Selects whether the campus follows the Internet-Drafts or the RFCs. The methods give every
 * difference between the two.
 */
public enum Profile {
    DRAFT,
    RFC;

    /** The Ethertype of both tags of a fine-grained label. */
    public int labelEthertype() {
        return this == DRAFT ? 0x8100 : 0x893B;
    }

    /** The draft reserves X = 0 and X = 4095, because the first tag may be read as a VLAN. */
    public boolean allows(Label label) {
        return this == RFC || VlanSet.isVlan(label.high());
    }

    /**
     * Whether a single-tag RBridge reads (X.Y) as VLAN X. If so, it can carry the label in transit,
     * and conflicts with it at the edge. If not, labelled frames must avoid it (RFC 7172 section
     * 5.1).
     */
    public boolean labelsLookLikeVlans() {
        return this == DRAFT;
    }

    /** Whether TLVs may follow the first word of the options area. RFC 7780 left only that word. */
    public boolean hasTlvOptions() {
        return this == DRAFT;
    }

    /**
     * The critical hop-by-hop options in the first word: bits 2 to 7, or 3 to 7. Bit 0 is highest.
     */
    public int criticalHopByHopFlags() {
        return this == DRAFT ? 0x3F00_0000 : 0x1F00_0000;
    }

    /** The critical ingress-to-egress options in the first word: bits 16 to 23, or 21 to 26. */
    public int criticalIngressToEgressFlags() {
        return this == DRAFT ? 0x0000_FF00 : 0x0000_07E0;
    }

    /** How far left the ECN codepoint lies in the first word: bits 8 and 9, or 12 and 13. */
    public int ecnShift() {
        return this == DRAFT ? 22 : 18;
    }

    /** RFC 9600's Critical Congestion Experienced flag, bit 26. The draft has none. */
    public int criticalCongestionFlag() {
        return this == DRAFT ? 0 : 0x0000_0020;
    }

    /** All the bits of the first word that ECN uses. */
    public int ecnFlags() {
        return 3 << ecnShift() | criticalCongestionFlag();
    }

    /**
     * Whether egress merges the header's ECN into the packet's (RFC 9600, Table 3), or copies it.
     */
    public boolean mergesEcn() {
        return this == RFC;
    }

    /** Whether ingress gives every IP packet a flags word, or only one that is ECN-capable. */
    public boolean flagsEveryIpFrame() {
        return this == RFC;
    }

    /**
     * Chooses among a node's equal-cost parents in a tree. Trees count from 1, and the result
     * counts from 0.
     */
    public int parentIndex(int tree, int parents) {
        return (this == DRAFT ? tree : tree - 1) % parents;
    }

    /** Whether an inhibited forwarder still learns addresses (RFC 8139 section 3.1). */
    public boolean learnsWhileInhibited() {
        return this == RFC;
    }

    /**
     * Whether appointments end when another port of the same RBridge becomes DRB (RFC 8139 section
     * 2.2).
     */
    public boolean appointmentsEndWithTheDrbsPort() {
        return this == RFC;
    }

    /** Whether the DRB may appoint others before its DRB timer expires. */
    public boolean appointsWhileInhibited() {
        return this == RFC;
    }
}
