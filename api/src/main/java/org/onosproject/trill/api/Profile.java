package org.onosproject.trill.api;

/**
 * Whether the campus follows the Internet-Drafts or the RFCs, and every way in which they differ.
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
     * The bits of the first word of the options area that ECN uses: 8 and 9 in the draft; 12, 13
     * and 26 in RFC 9600. Bit 0 is the highest.
     */
    public int ecnFlags() {
        return this == DRAFT ? 0x00C0_0000 : 0x000C_0020;
    }

    /** Which of its equal-cost parents, counted from 0, a node takes in a tree, counted from 1. */
    public int parentIndex(int tree, int parents) {
        return (this == DRAFT ? tree : tree - 1) % parents;
    }

    /** Whether an inhibited forwarder still learns addresses (RFC 8139 section 3.1). */
    public boolean learnsWhileInhibited() {
        return this == RFC;
    }

    /** Whether the DRB may appoint others before its DRB timer expires. */
    public boolean appointsWhileInhibited() {
        return this == RFC;
    }
}
