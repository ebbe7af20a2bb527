package org.onosproject.trill.core.packet;

import java.nio.ByteBuffer;
import java.util.List;
import org.onlab.packet.MacAddress;

/** Wraps a message in IP, with its checksums right. */
final class GroupFrames {
    private GroupFrames() {}

    static EthernetFrame igmp(byte[] message) {
        byte[] header =
                Hex.bytes(
                        String.format(
                                "4600 %04X 0000 0000 0102 0000 C0000201 E0000001 94040000",
                                24 + message.length));
        return frame(EthernetFrame.IPV4, sealed(header, 10), sealed(message, 2));
    }

    static EthernetFrame mld(byte[] message) {
        String addresses = "FE80" + "00".repeat(13) + "01 FF02" + "00".repeat(13) + "01";
        byte[] header =
                Hex.bytes(
                        String.format(
                                "60000000 %04X 0001 %s 3A00 05020000 0100",
                                8 + message.length, addresses));
        byte[] pseudoHeader =
                Hex.bytes(String.format("%s %08X 0000003A", addresses, message.length));
        return frame(EthernetFrame.IPV6, header, sealed(message, 2, pseudoHeader));
    }

    private static byte[] sealed(byte[] bytes, int field, byte... pseudoHeader) {
        byte[] copy = bytes.clone();
        if (copy.length >= field + 2) {
            ByteBuffer.wrap(copy)
                    .putShort(field, (short) 0)
                    .putShort(field, (short) InternetChecksum.of(pseudoHeader, copy));
        }
        return copy;
    }

    private static EthernetFrame frame(int ethertype, byte[] header, byte[] message) {
        byte[] padded = new ByteWriter().bytes(header).bytes(message).u32(0xAAAAAAAAL).toBytes();
        return ImmutableEthernetFrame.of(
                MacAddress.BROADCAST, MacAddress.valueOf(2), List.of(), ethertype, padded);
    }
}
