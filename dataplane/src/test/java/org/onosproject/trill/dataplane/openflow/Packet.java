package org.onosproject.trill.dataplane.openflow;

import com.google.common.collect.Iterables;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.onlab.packet.MacAddress;

/** A frame as a switch holds it: addresses, tags, labels, and the rest. Read without our codecs. */
public final class Packet {
    public static final int C_TAG = 0x8100;
    public static final int S_TAG = 0x88A8;
    public static final int MPLS = 0x8847;
    public static final int IPV4 = 0x0800;
    public static final int IPV6 = 0x86DD;
    public static final int ARP = 0x0806;
    public static final int TCP = 6;
    public static final int UDP = 17;

    public MacAddress destination;
    public MacAddress source;

    /** Each is 32 bits as on the wire, the outermost first. */
    public final List<Integer> tags = new ArrayList<>();

    public final List<Integer> labels = new ArrayList<>();
    public int ethertype;
    public byte[] payload;

    public Packet(MacAddress destination, MacAddress source, int ethertype, byte[] payload) {
        this.destination = destination;
        this.source = source;
        this.ethertype = ethertype;
        this.payload = payload;
    }

    public static Packet of(MacAddress destination, MacAddress source, int ethertype) {
        byte[] payload = new byte[60];
        Arrays.fill(payload, (byte) 0x41);
        return new Packet(destination, source, ethertype, payload);
    }

    /** With a TTL of 1. For ICMPv6, the type is the high byte of the source port. */
    public static Packet ip(
            MacAddress destination,
            MacAddress source,
            int version,
            int protocol,
            int from,
            int to) {
        ByteBuffer bytes = ByteBuffer.allocate(64);
        if (version == IPV4) {
            bytes.putInt(0x45000040).putInt(0).put((byte) 1).put((byte) protocol).position(20);
        } else {
            bytes.putInt(0x60000000).putShort((short) 24).put((byte) protocol).put((byte) 1);
            bytes.position(40);
        }
        bytes.putShort((short) from).putShort((short) to).putLong(0).put((byte) 0x50);
        return new Packet(destination, source, version, bytes.array());
    }

    public static Packet parse(byte[] frame) {
        ByteBuffer bytes = ByteBuffer.wrap(frame).position(12);
        Packet packet =
                of(
                        MacAddress.valueOf(Arrays.copyOf(frame, 6)),
                        MacAddress.valueOf(Arrays.copyOfRange(frame, 6, 12)),
                        bytes.getChar());
        while (packet.ethertype == C_TAG || packet.ethertype == S_TAG) {
            packet.tags.add(packet.ethertype << 16 | bytes.getChar());
            packet.ethertype = bytes.getChar();
        }
        for (boolean more = packet.ethertype == MPLS; more; ) {
            packet.labels.add(bytes.getInt());
            more = (Iterables.getLast(packet.labels) & 0x100) == 0;
        }
        packet.payload = Arrays.copyOfRange(frame, bytes.position(), frame.length);
        return packet;
    }

    /** Adds a tag inside those that it has. */
    public Packet tag(int type, int priority, int vlan) {
        tags.add(type << 16 | priority << 13 | vlan);
        return this;
    }

    public Packet tag(int priority, int vlan) {
        return tag(C_TAG, priority, vlan);
    }

    public int vlan(int tag) {
        return tags.get(tag) & 0xFFF;
    }

    public int priority(int tag) {
        return tags.get(tag) >> 13 & 7;
    }

    int protocol() {
        return payload[ethertype == IPV4 ? 9 : 6] & 0xFF;
    }

    /** Open vSwitch reads zeros unless the message is whole, and is for Ethernet and IPv4. */
    BigInteger arpField(int offset, int length) {
        return payload.length >= 28 && ByteBuffer.wrap(payload).getLong() >>> 16 == 0x000108000604L
                ? new BigInteger(1, payload, offset, length)
                : BigInteger.ZERO;
    }

    int transportWord(int index) {
        return ByteBuffer.wrap(payload).getChar((ethertype == IPV4 ? 20 : 40) + 2 * index);
    }

    public boolean isEncapsulated() {
        return tags.size() == 2 && labels.size() == 3;
    }

    /** Whether it is encapsulated with frame type 0. */
    public boolean hasFlowHash() {
        return (labels.get(0) >>> 28 & 7) == 0;
    }

    public Packet copy() {
        Packet copy = new Packet(destination, source, ethertype, payload);
        copy.tags.addAll(tags);
        copy.labels.addAll(labels);
        return copy;
    }

    public byte[] bytes() {
        ByteBuffer bytes =
                ByteBuffer.allocate(14 + 4 * (tags.size() + labels.size()) + payload.length);
        bytes.put(destination.toBytes()).put(source.toBytes());
        tags.forEach(bytes::putInt);
        bytes.putShort((short) ethertype);
        labels.forEach(bytes::putInt);
        return bytes.put(payload).array();
    }

    @Override
    public String toString() {
        return com.google.common.io.BaseEncoding.base16().encode(bytes());
    }
}
