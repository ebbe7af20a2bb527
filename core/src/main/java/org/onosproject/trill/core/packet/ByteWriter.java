package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkArgument;

import java.io.ByteArrayOutputStream;
import org.onlab.packet.MacAddress;

/** Writes unsigned big-endian fields, and refuses a value that is too large for its field. */
final class ByteWriter {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    static int bitIf(boolean set, int bit) {
        return set ? bit : 0;
    }

    ByteWriter u8(int value) {
        return unsigned(value, 1);
    }

    ByteWriter u16(int value) {
        return unsigned(value, 2);
    }

    ByteWriter u24(int value) {
        return unsigned(value, 3);
    }

    ByteWriter u32(long value) {
        return unsigned(value, 4);
    }

    ByteWriter u48(long value) {
        return unsigned(value, 6);
    }

    ByteWriter mac(MacAddress mac) {
        return bytes(mac.toBytes());
    }

    ByteWriter bytes(byte[] bytes) {
        out.writeBytes(bytes);
        return this;
    }

    /** An IS-IS TLV or sub-TLV. */
    ByteWriter tlv(int type, ByteWriter value) {
        return u8(type).u8(value.size()).bytes(value.toBytes());
    }

    int size() {
        return out.size();
    }

    byte[] toBytes() {
        return out.toByteArray();
    }

    private ByteWriter unsigned(long value, int length) {
        checkArgument(value >>> (8 * length) == 0, "%s does not fit in %s bytes", value, length);
        for (int shift = 8 * (length - 1); shift >= 0; shift -= 8) {
            out.write((int) (value >>> shift));
        }
        return this;
    }
}
