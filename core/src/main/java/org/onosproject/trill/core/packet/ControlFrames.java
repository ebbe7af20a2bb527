package org.onosproject.trill.core.packet;

import org.onlab.packet.MacAddress;

/**
 * The frames that a switch treats before it looks at a gate or a trunk, tagged or not, on every
 * port that is up. None of them is ever forwarded.
 *
 * <ul>
 *   <li>A frame to 01:80:C2:00:00:0x, or to 01:80:C2:00:00:41 to 4F, goes to the controller whole
 *       and unchanged, at a rate limited for each port. One to 01:80:C2:00:00:21 is dropped.
 *   <li>A frame to {@link #ECHO_REQUEST} goes back out of the same port, from the port's address to
 *       {@link #ALL_IS_IS_RBRIDGES}, and otherwise unchanged. This needs no controller, so it shows
 *       that a switch which has lost its controller still forwards.
 *   <li>A TRILL or IS-IS frame never enters a label. TRILL Data on a trunk that the switch cannot
 *       handle itself goes to the controller.
 * </ul>
 */
public final class ControlFrames {
    public static final int TRILL_ETHERTYPE = 0x22F3;
    public static final int IS_IS_ETHERTYPE = 0x22F4;

    /** IEEE 802's second local experimental Ethertype, which probes and echoes use. */
    public static final int PROBE_ETHERTYPE = 0x88B6;

    /** Of the tag on a control frame. */
    public static final int PRIORITY = 7;

    public static final MacAddress BRIDGE_GROUP = MacAddress.valueOf("01:80:C2:00:00:00");

    /** No bridge forwards it, so a probe sent here arrives only over a direct cable. */
    public static final MacAddress NEAREST_BRIDGE = MacAddress.valueOf("01:80:C2:00:00:0E");

    /** VLAN registration, which RFC 6325 section 1.4 counts as a control frame too. */
    public static final MacAddress VRP = MacAddress.valueOf("01:80:C2:00:00:21");

    public static final MacAddress ALL_RBRIDGES = MacAddress.valueOf("01:80:C2:00:00:40");
    public static final MacAddress ALL_IS_IS_RBRIDGES = MacAddress.valueOf("01:80:C2:00:00:41");

    /** A locally administered group address that spells "TRILL". */
    public static final MacAddress ECHO_REQUEST = MacAddress.valueOf("03:54:52:49:4C:4C");

    /** Selects a block of sixteen addresses. */
    public static final MacAddress BLOCK_MASK = MacAddress.valueOf("FF:FF:FF:FF:FF:F0");

    private ControlFrames() {}

    /** Whether the Ethertype is one of TRILL's own two. */
    public static boolean isTrill(int ethertype) {
        return ethertype == TRILL_ETHERTYPE || ethertype == IS_IS_ETHERTYPE;
    }

    /** Whether a frame to this address must stay on its link. */
    public static boolean isLinkLocal(MacAddress destination) {
        long block = destination.toLong() & BLOCK_MASK.toLong();
        return block == BRIDGE_GROUP.toLong()
                || block == ALL_RBRIDGES.toLong()
                || destination.equals(VRP)
                || destination.equals(ECHO_REQUEST)
                || destination.equals(TestFrame.DESTINATION);
    }
}
