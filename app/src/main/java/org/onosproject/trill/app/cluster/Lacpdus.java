package org.onosproject.trill.app.cluster;

import java.nio.ByteBuffer;
import org.onosproject.trill.core.plan.PacketOut;

/** What the runtime must read in the LACPDUs that the core writes (IEEE 802.1AX). */
public final class Lacpdus {
    private static final int ETHERTYPE_AT = 12;
    private static final int SLOW_PROTOCOLS = 0x8809;
    private static final int SUBTYPE_AT = 14;
    private static final int LACP = 1;
    private static final int PARTNER_STATE_AT = 52;
    private static final int SHORT_TIMEOUT = 0x02;

    private Lacpdus() {}

    public static boolean isLacpdu(PacketOut out) {
        byte[] frame = out.frame();
        return frame.length > PARTNER_STATE_AT
                && ByteBuffer.wrap(frame).getChar(ETHERTYPE_AT) == SLOW_PROTOCOLS
                && frame[SUBTYPE_AT] == LACP;
    }

    /** Whether the partner gives the port up after 3 s without a frame, rather than 90 s. */
    public static boolean hasFastPartner(PacketOut lacpdu) {
        return (lacpdu.frame()[PARTNER_STATE_AT] & SHORT_TIMEOUT) != 0;
    }
}
