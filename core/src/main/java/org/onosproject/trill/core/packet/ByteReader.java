package org.onosproject.trill.core.packet;

import java.util.Arrays;
import org.onlab.packet.MacAddress;

/**
 * Reads unsigned big-endian fields from a part of an array, and never past the end of that part.
 */
final class ByteReader {
    private final byte[] bytes;
    private final int end;
    private final String subject;
    private int position;

    /** The subject, such as "the Hello", names what was cut short. */
    ByteReader(byte[] bytes, String subject) {
        this(bytes, 0, bytes.length, subject);
    }

    private ByteReader(byte[] bytes, int position, int end, String subject) {
        this.bytes = bytes;
        this.position = position;
        this.end = end;
        this.subject = subject;
    }

    int remaining() {
        return end - position;
    }

    /** Where the next byte lies in the whole array. */
    int position() {
        return position;
    }

    boolean hasMore() {
        return position < end;
    }

    int u8() throws MalformedFrameException {
        return (int) unsigned(1);
    }

    int u16() throws MalformedFrameException {
        return (int) unsigned(2);
    }

    int u24() throws MalformedFrameException {
        return (int) unsigned(3);
    }

    long u32() throws MalformedFrameException {
        return unsigned(4);
    }

    long u48() throws MalformedFrameException {
        return unsigned(6);
    }

    MacAddress mac() throws MalformedFrameException {
        return MacAddress.valueOf(bytes(MacAddress.MAC_ADDRESS_LENGTH));
    }

    byte[] bytes(int length) throws MalformedFrameException {
        return Arrays.copyOfRange(bytes, advance(length), position);
    }

    /** What is left, which stays unread. */
    byte[] rest() {
        return Arrays.copyOfRange(bytes, position, end);
    }

    void skip(int length) throws MalformedFrameException {
        advance(length);
    }

    /** Consumes some bytes and returns a reader of them alone. */
    ByteReader slice(int length, String part) throws MalformedFrameException {
        return new ByteReader(bytes, advance(length), position, part);
    }

    private long unsigned(int length) throws MalformedFrameException {
        long value = 0;
        for (int i = advance(length); i < position; i++) {
            value = value << 8 | (bytes[i] & 0xFF);
        }
        return value;
    }

    private int advance(int length) throws MalformedFrameException {
        if (length < 0 || length > remaining()) {
            throw new MalformedFrameException(subject + " is cut short");
        }
        position += length;
        return position - length;
    }
}
