package org.onosproject.trill.dataplane.p4.bmv2;

import java.math.BigInteger;

/** An unsigned field of a header, and its place among a packet's values. */
final class Field {
    final String name;
    final int slot;
    final int width;
    private final BigInteger mask;

    Field(String name, int slot, int width) {
        this.name = name;
        this.slot = slot;
        this.width = width;
        mask = BigInteger.ONE.shiftLeft(width).subtract(BigInteger.ONE);
    }

    /** The whole bytes that the field takes in a key. */
    int bytes() {
        return (width + 7) / 8;
    }

    BigInteger get(PacketState packet) {
        return packet.values[slot];
    }

    int asInt(PacketState packet) {
        return get(packet).intValueExact();
    }

    /** Drops the bits that do not fit. */
    void set(PacketState packet, BigInteger value) {
        packet.values[slot] = fit(value);
    }

    void set(PacketState packet, long value) {
        set(packet, BigInteger.valueOf(value));
    }

    BigInteger fit(BigInteger value) {
        return value.signum() >= 0 && value.bitLength() <= width ? value : value.and(mask);
    }
}
