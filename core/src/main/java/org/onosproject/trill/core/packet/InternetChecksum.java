package org.onosproject.trill.core.packet;

/** The one's complement checksum of IP (RFC 1071). */
final class InternetChecksum {
    private InternetChecksum() {}

    /** Zero for data that holds its right checksum. Only the last part may have an odd length. */
    static int of(byte[]... parts) {
        long sum = 0;
        for (byte[] part : parts) {
            for (int i = 0; i < part.length; i++) {
                sum += (part[i] & 0xFF) << (i % 2 == 0 ? 8 : 0);
            }
        }
        while (sum >> 16 != 0) {
            sum = (sum & 0xFFFF) + (sum >> 16);
        }
        return (int) ~sum & 0xFFFF;
    }
}
