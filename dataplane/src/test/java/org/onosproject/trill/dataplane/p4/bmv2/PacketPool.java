package org.onosproject.trill.dataplane.p4.bmv2;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Random;

/**
 * Makes packets and their copies. BMv2 reuses its packets, so the fields of an invalid header hold
 * what an earlier frame left there. Here they do too, and at first they are random.
 */
final class PacketPool {
    private final SimpleSwitch owner;
    private final Layout layout;

    /** A packet with no valid header, whose metadata is zero. */
    private final BigInteger[] unused;

    PacketPool(SimpleSwitch owner, Layout layout) {
        this.owner = owner;
        this.layout = layout;
        unused = new BigInteger[layout.slots()];
        Arrays.fill(unused, BigInteger.ZERO);
        Random random = new Random(1);
        layout.headers.stream()
                .filter(header -> !header.metadata)
                .flatMap(header -> header.fields.stream())
                .forEach(field -> unused[field.slot] = new BigInteger(field.width, random));
    }

    PacketState create(byte[] frame) {
        return new PacketState(owner, frame, unused.clone());
    }

    /** Only valid headers and the metadata are copied. */
    PacketState copy(PacketState original) {
        PacketState copy = new PacketState(owner, original.frame, original.values.clone());
        copy.parsed = original.parsed;
        copy.length = original.length;
        for (Header header : layout.headers) {
            if (!header.isValid(copy)) {
                copyFields(header, unused, copy.values);
            }
        }
        return copy;
    }

    /** Leaves the packet's headers for later ones to find. */
    void release(PacketState packet) {
        for (Header header : layout.headers) {
            if (!header.metadata && header.isValid(packet)) {
                copyFields(header, packet.values, unused);
            }
        }
    }

    private static void copyFields(Header header, BigInteger[] from, BigInteger[] to) {
        System.arraycopy(from, header.firstSlot, to, header.firstSlot, header.fields.size());
    }
}
