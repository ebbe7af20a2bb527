package org.onosproject.trill.core.link.model;

/** What became of a frame that reached the controller. Each is a counter. */
public enum PacketDisposition {
    HELLO_OWN,
    HELLO_FOREIGN,
    /** It names one of our RBridges, but we did not sign it, or signed it too long ago. */
    HELLO_FORGED,
    /** It came back to the port that sent it. */
    HELLO_REFLECTED,
    PROBE,
    PROBE_FORGED,
    /** Our broadcast probe came back to the port that sent it. */
    PROBE_REFLECTED,
    TEST_FRAME,
    BPDU,
    LACP,
    LSP,
    /**
     * An LSP, a CSNP or a PSNP from no adjacent RBridge, on an access port, or on a guarded link.
     */
    LSP_REFUSED,
    /** A CSNP or a PSNP. */
    SNP,
    /** An MTU-probe or an MTU-ack. */
    MTU_PDU,
    /** An IS-IS PDU that no stored key has signed. */
    AUTHENTICATION_FAILED,
    MALFORMED,
    /** A link-local frame that is not for us, such as LLDP. */
    CONTROL_IGNORED,
    CONTROL_RATE_LIMITED,
    /** A table of foreign RBridges or LSPs was at its bound. */
    TABLE_FULL,
    /** A native frame on a VLAN whose gate is shut. */
    GATE_SHUT,
    /** The switch forwarded it; we only saw its source. */
    LEARNING_COPY,
    STATION_LIMIT,
    /** Its source address is a group address, or zero. */
    BAD_SOURCE,
    GROUP_MESSAGE,
    SLOW_PATH,
    SLOW_PATH_RATE_LIMITED,
    /** Storm control or a MAC binding dropped it on the slow path. */
    SLOW_PATH_GUARDED
}
