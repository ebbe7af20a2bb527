package org.onosproject.trill.core.packet;

import org.onosproject.trill.api.TrillJson;

/**
 * Each reason for which TRILL Data is discarded. "Draft" is the options draft; a bare section
 * number is in RFC 6325.
 */
public enum Discard {
    /** The frame ends inside a header. */
    TRUNCATED,
    /** The port is not the end of a trunk. */
    NOT_A_TRUNK,
    /** It is not in the link's Designated VLAN (4.2.4.2). */
    WRONG_VLAN,
    /** The outer destination is neither the port nor All-RBridges (4.6.2, tests 2 and 3). */
    NOT_FOR_US,
    /** The version is not zero (4.6.2, test 5). */
    VERSION,
    /** It arrived with a hop count of zero (4.6.2, test 6). */
    HOP_COUNT,
    /** The M bit disagrees with the outer destination (4.6.2, test 7). */
    MULTI_DESTINATION_BIT,
    /** The outer source is not an adjacent RBridge (4.6.2, test 8). */
    NOT_ADJACENT,
    /** A nickname that it needs is unknown or reserved (4.6.2.4, 4.6.2.5). */
    UNKNOWN_NICKNAME,
    /**
     * It came by the wrong way: it fails the reverse-path check (4.5.2), is on a tree that its
     * label does not use, or is unicast that would have to go back.
     */
    REVERSE_PATH,
    /** The inner frame has no tag, VLAN 0 or 4095, or half a label (4.6.2.4; RFC 7172 2.3). */
    INNER_LABEL,
    /**
     * The inner frame is a control frame or TRILL, which no RBridge ingresses (1.4), or an {@link
     * OamFrame}.
     */
    INNER_CONTROL_FRAME,
    /** No open gate or branch of this RBridge wants it. */
    NO_RECEIVER,
    /** Bits that were once Op-Length, and are now reserved, are set (RFC 7780 section 10). */
    RESERVED_BITS,
    /** The Length of a TLV is 121 to 127 (draft 2.3.2). */
    OPTION_LENGTH_RESERVED,
    /** A TLV runs past the end of the options area (draft 2.3.2). */
    OPTION_OVERRUN,
    /** The TLVs do not ascend (draft 2.3.3). */
    OPTION_ORDER,
    /** Two TLVs have the same first byte (draft 2.3.3). */
    OPTION_REPEATED,
    /** The padding of a TLV is not zero (draft 2.3.3). */
    OPTION_PADDING,
    /** The summary bits do not say which critical options are present (draft 2.3.3). */
    OPTION_SUMMARY,
    /** IE, NC or MT has a value that the option's type forbids (draft 2.3.2). */
    OPTION_FLAGS,
    /** A Flow ID is not six bytes, or Additional Flags are empty or end in zero (draft 4). */
    OPTION_VALUE,
    /** It has a critical hop-by-hop option that we do not implement (draft 2.1). */
    CRITICAL_HOP_BY_HOP,
    /**
     * At egress, it has a critical ingress-to-egress option that we do not implement (draft 2.1).
     */
    CRITICAL_INGRESS_TO_EGRESS,
    /** It met congestion, and only loss can tell its transport so (RFC 9600 section 3.3.2). */
    CONGESTION;

    /** The name of its counter. */
    public String counter() {
        return "trill_" + TrillJson.word(this);
    }

    /** Discards the frame for this reason if the condition does not hold. */
    public void unless(boolean condition) throws DiscardException {
        if (!condition) {
            throw new DiscardException(this);
        }
    }
}
