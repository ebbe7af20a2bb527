package org.onosproject.trill.dataplane.p4.bmv2;

import java.math.BigInteger;
import java.util.List;
import java.util.OptionalInt;

/** One copy of a frame on its way through a switch. */
final class PacketState {
    final SimpleSwitch owner;

    /** The bytes as they arrived. Those from {@link #parsed} on are the payload. */
    final byte[] frame;

    /** Each field's value, by its slot. */
    final BigInteger[] values;

    int parsed;

    /** The length as it arrived, with the headers that were added or removed since. */
    int length;

    /** Those of the action that is running. */
    List<BigInteger> arguments = List.of();

    boolean exited;

    /** The last clone that the current pipeline has asked for, and the fields that it keeps. */
    OptionalInt cloneSession = OptionalInt.empty();

    List<Field> cloneFields = List.of();

    PacketState(SimpleSwitch owner, byte[] frame, BigInteger[] values) {
        this.owner = owner;
        this.frame = frame;
        this.values = values;
        length = frame.length;
    }

    BigInteger peek(int bytes) {
        if (parsed + bytes > frame.length) {
            throw new Parser.Rejection("PacketTooShort");
        }
        return new BigInteger(1, frame, parsed, bytes);
    }
}
