package org.onosproject.trill.core.packet;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/**
 * A frame of our own that tests a cable, a datapath or a control channel.
 *
 * <pre>version(1) kind(1) mark(8) system ID(8) port(8) time(8) signature(16)</pre>
 *
 * The signature covers everything from the kind on, but for the mark: that is written on the way
 * in, by the wire adapter of the receiving port.
 */
@Tuple
@Value.Immutable
public interface Probe {
    int VERSION = 1;
    int MARK_OFFSET = 2;
    int MARK_LENGTH = 8;
    int SIGNATURE_LENGTH = 16;
    int LENGTH = MARK_OFFSET + MARK_LENGTH + 3 * Long.BYTES + SIGNATURE_LENGTH;

    /** What is being tested. The order is the code on the wire. */
    enum Kind {
        /** Whether a cable leads straight to another of our ports. */
        CABLE,
        /** Whether the other switches on the link still forward. */
        ECHO,
        /** Whether the control channel works in both directions. */
        LOOP,
        /** Whether a trunk carries a frame of full size. */
        MTU,
        /** Whether a switch's rules encapsulate a {@link TestFrame} of one Ethertype. */
        ENCAPSULATION,
        /** Whether they decapsulate one. */
        DECAPSULATION,
        /** Whether one crosses a trunk, and is accepted at the far end. */
        TRUNK,
        /** Whether a switch's rules route one to a neighbour. */
        ROUTE,
        /** Whether a switch can count a hop on a frame that has two tags. */
        RELABELLING,
        /** Whether the link sends broadcasts back to the port that sent them. */
        REFLECTION,
        /**
         * Whether the port has a wire adapter, which returns this probe. A foreign neighbour
         * returns none of the others.
         */
        ADAPTER
    }

    Kind kind();

    long mark();

    SystemId sender();

    /**
     * The port that sent it. For {@link Kind#ENCAPSULATION} it is the Ethertype, and for {@link
     * Kind#REFLECTION} the Port ID and the VLAN, 16 bits each.
     */
    long port();

    long sentAt();

    /** The payload, with zeros for the signature. */
    default byte[] toBytes() {
        return ByteBuffer.allocate(LENGTH)
                .put((byte) VERSION)
                .put((byte) Arrays.asList(Kind.values()).indexOf(kind()))
                .putLong(mark())
                .putLong(sender().value())
                .putLong(port())
                .putLong(sentAt())
                .array();
    }

    static Probe parse(byte[] payload) throws MalformedFrameException {
        ByteBuffer in = ByteBuffer.wrap(payload);
        if (payload.length < LENGTH || in.get() != VERSION) {
            throw new MalformedFrameException("not a probe of version " + VERSION);
        }
        int kind = Byte.toUnsignedInt(in.get());
        long mark = in.getLong();
        long sender = in.getLong();
        if (kind >= Kind.values().length || sender >>> 48 != 0) {
            throw new MalformedFrameException("a probe of an unknown kind or sender");
        }
        return ImmutableProbe.of(
                Kind.values()[kind], mark, SystemId.of(sender), in.getLong(), in.getLong());
    }
}
