package org.onosproject.trill.core.sim;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.GroupMessage;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;

/** IGMPv2 messages. */
public final class Igmp {
    private Igmp() {}

    /** It allows one second for answers. */
    public static EthernetFrame query(String source) {
        return message(source, "224.0.0.1", 0x11, "0.0.0.0");
    }

    public static EthernetFrame report(String group) {
        return message("10.0.0.2", group, 0x16, group);
    }

    public static EthernetFrame leave(String group) {
        return message("10.0.0.2", "224.0.0.2", 0x17, group);
    }

    public static MacAddress mac(String group) {
        return GroupMessage.macOf(IpAddress.valueOf(group));
    }

    private static EthernetFrame message(
            String source, String destination, int type, String group) {
        ByteBuffer packet =
                ByteBuffer.allocate(28)
                        .putInt(0x4500_001C)
                        .putInt(0)
                        .putInt(0x0102_0000)
                        .put(IpAddress.valueOf(source).toOctets())
                        .put(IpAddress.valueOf(destination).toOctets())
                        .put((byte) type)
                        .put((byte) 10)
                        .putShort((short) 0)
                        .put(IpAddress.valueOf(group).toOctets());
        packet.putShort(10, checksum(packet, 0, 20)).putShort(22, checksum(packet, 20, 28));
        return ImmutableEthernetFrame.of(
                mac(destination),
                Frames.station(type),
                List.of(),
                EthernetFrame.IPV4,
                packet.array());
    }

    private static short checksum(ByteBuffer packet, int from, int to) {
        int sum =
                IntStream.iterate(from, at -> at < to, at -> at + 2)
                        .map(at -> Short.toUnsignedInt(packet.getShort(at)))
                        .sum();
        return (short) ~(sum % 0xFFFF);
    }
}
