package org.onosproject.trill.core.packet;

import java.nio.ByteBuffer;

/**
 * The IPv4 header of a frame that the controller makes up. Both its addresses are the loopback
 * address.
 */
final class Ipv4Header {
    static final int LENGTH = 20;
    static final int TCP = 6;
    static final int UDP = 17;

    /** RFC 3692 sets this protocol number aside for tests. */
    static final int TEST_PROTOCOL = 253;

    private static final int TTL = 63;
    private static final int CHECKSUM = 10;
    private static final int LOOPBACK = 0x7F000001;

    private Ipv4Header() {}

    static byte[] of(int protocol, int payloadLength) {
        byte[] header =
                ByteBuffer.allocate(LENGTH)
                        .putInt(0x45 << 24 | LENGTH + payloadLength)
                        .putInt(0)
                        .putInt(TTL << 24 | protocol << 16)
                        .putInt(LOOPBACK)
                        .putInt(LOOPBACK)
                        .array();
        return ByteBuffer.wrap(header)
                .putShort(CHECKSUM, (short) InternetChecksum.of(header))
                .array();
    }
}
