package org.onosproject.trill.core.packet;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;

/**
 * A frame that the controller sends through the rules that carry stations' frames, to learn whether
 * they work. It ends with a signed {@link Probe}. Switches give it to the controller, and neither
 * take it from a station nor deliver it to one.
 */
public final class TestFrame {
    /**
     * The destination of test frames. It is the address after {@link ControlFrames#ECHO_REQUEST}.
     */
    public static final MacAddress DESTINATION = MacAddress.valueOf("03:54:52:49:4C:4D");

    /** The inner VLAN of one that crosses a trunk, where the VLAN must be valid. */
    public static final int VLAN = 1;

    /** The inner VLAN of one that stays in a switch. IEEE 802.1Q reserves it. */
    public static final int RESERVED_VLAN = 0xFFF;

    /** The inner VLAN of one that asks only for a hop to be counted. It is reserved too. */
    public static final int RELABELLING_VLAN = 0;

    private static final int HOP_COUNT = 63;
    private static final int IPV6_HEADER = 40;
    private static final int IPV6_NO_NEXT_HEADER = 59;

    private TestFrame() {}

    /** Builds the frame as a station would send it. */
    public static EthernetFrame asNative(
            MacAddress source, List<Tag> tags, int ethertype, byte[] probe) {
        // A datapath may refuse a packet whose IP header it cannot read.
        byte[] header =
                ethertype == EthernetFrame.IPV6
                        ? ipv6(probe)
                        : Ipv4Header.of(Ipv4Header.TEST_PROTOCOL, probe.length);
        return ImmutableEthernetFrame.of(
                DESTINATION,
                source,
                tags,
                ethertype,
                new ByteWriter().bytes(header).bytes(probe).toBytes());
    }

    /**
     * Builds the frame as TRILL unicast. A pipeline converts it to the form that its switch
     * forwards.
     */
    public static EthernetFrame asTrillData(
            MacAddress source, Nickname ingress, Nickname egress, int vlan, byte[] probe) {
        return asTrillData(
                ingress,
                egress,
                asNative(source, List.of(Tag.ofTci(vlan)), EthernetFrame.IPV4, probe));
    }

    /** The same, around a frame that has one tag and is addressed to {@link #DESTINATION}. */
    public static EthernetFrame asTrillData(
            Nickname ingress, Nickname egress, EthernetFrame inner) {
        TrillData data =
                ImmutableTrillData.builder()
                        .multiDestination(false)
                        .hopCount(HOP_COUNT)
                        .egress(egress.value())
                        .ingress(ingress.value())
                        .inner(inner.toBytes())
                        .build();
        return ImmutableEthernetFrame.of(
                DESTINATION,
                inner.source(),
                List.of(),
                ControlFrames.TRILL_ETHERTYPE,
                data.toBytes());
    }

    /** Whether {@link #asTrillData} made these bytes. No other frame of ours has its address. */
    public static boolean isTrillData(byte[] frame) {
        byte[] destination = DESTINATION.toBytes();
        return Arrays.equals(frame, 0, destination.length, destination, 0, destination.length)
                && ByteBuffer.wrap(frame).getChar(2 * destination.length)
                        == ControlFrames.TRILL_ETHERTYPE;
    }

    /** The signed probe of a test frame in any form. */
    public static byte[] probe(EthernetFrame frame) {
        byte[] payload = frame.payload();
        return Arrays.copyOfRange(
                payload, Math.max(0, payload.length - Probe.LENGTH), payload.length);
    }

    private static byte[] ipv6(byte[] payload) {
        return ByteBuffer.allocate(IPV6_HEADER)
                .putInt(6 << 28)
                .putInt(payload.length << 16 | IPV6_NO_NEXT_HEADER << 8 | HOP_COUNT)
                .array();
    }
}
