package org.onosproject.trill.core.packet;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;

/**
 * A frame of a ping or of a tree verification. It has the destination, the priority and the TCP or
 * UDP ports of a station's flow, so it takes that flow's path. Its source is a group address, which
 * no switch accepts from a station. Switches know it by that address, and give it to the controller
 * in place of delivering it.
 */
@Value.Immutable
public interface OamFrame {
    /** The first of the source addresses. They differ in the bits that the flow hash reads. */
    MacAddress FIRST_SOURCE = MacAddress.valueOf("03:54:52:49:4C:50");

    int SOURCES = 8;
    MacAddress SOURCE_MASK = MacAddress.valueOf(-(long) SOURCES);

    /** The frame ends with a token of this length, which says which frame it is. */
    int TOKEN_LENGTH = 32;

    /** Whether the frame has one of our source addresses. */
    static boolean isOam(byte[] frame) {
        int length = MacAddress.MAC_ADDRESS_LENGTH;
        return frame.length >= 2 * length
                && isSource(MacAddress.valueOf(Arrays.copyOfRange(frame, length, 2 * length)));
    }

    static boolean isSource(MacAddress address) {
        return (address.toLong() & SOURCE_MASK.toLong()) == FIRST_SOURCE.toLong();
    }

    /** The token of a frame in any form. */
    static byte[] token(EthernetFrame frame) {
        byte[] payload = frame.payload();
        return Arrays.copyOfRange(
                payload, Math.max(0, payload.length - TOKEN_LENGTH), payload.length);
    }

    MacAddress destination();

    /** The lowest bits of the source address of the flow. */
    @Value.Default
    default int sourceBits() {
        return 0;
    }

    List<Tag> tags();

    @Value.Default
    default boolean tcp() {
        return false;
    }

    @Value.Default
    default int sourcePort() {
        return 0;
    }

    @Value.Default
    default int destinationPort() {
        return 0;
    }

    /** The size of the IP packet. */
    int size();

    default EthernetFrame with(byte[] token) {
        int length = size() - Ipv4Header.LENGTH;
        ByteBuffer segment =
                ByteBuffer.allocate(length)
                        .putChar((char) sourcePort())
                        .putChar((char) destinationPort());
        // A datapath reads the ports only if the header is whole. It checks no checksum.
        if (tcp()) {
            segment.putLong(0).put((byte) 0x50);
        } else {
            segment.putChar((char) length);
        }
        segment.position(length - TOKEN_LENGTH).put(token);
        return ImmutableEthernetFrame.of(
                destination(),
                MacAddress.valueOf(FIRST_SOURCE.toLong() + sourceBits()),
                tags(),
                EthernetFrame.IPV4,
                new ByteWriter()
                        .bytes(Ipv4Header.of(tcp() ? Ipv4Header.TCP : Ipv4Header.UDP, length))
                        .bytes(segment.array())
                        .toBytes());
    }
}
