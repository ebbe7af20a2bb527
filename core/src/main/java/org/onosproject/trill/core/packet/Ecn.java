package org.onosproject.trill.core.packet;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.onosproject.trill.api.Profile;

/** The codepoints of Explicit Congestion Notification (RFC 3168), in IP and in TRILL options. */
public enum Ecn {
    NOT_ECT(0),
    ECT_1(1),
    ECT_0(2),
    CE(3);

    private static final int MASK = 3;
    private static final int IPV4_HEADER = 20;
    private static final int IPV4_CHECKSUM = 10;
    private static final int IPV6_HEADER = 40;
    private static final int IPV6_SHIFT = 4;

    private final int bits;

    Ecn(int bits) {
        this.bits = bits;
    }

    /** Reads the lowest two bits. */
    static Ecn ofBits(int bits) {
        return values()[bits & MASK];
    }

    /** The codepoint of the IP packet in a frame; empty if it holds none. */
    public static Optional<Ecn> of(EthernetFrame frame) {
        byte[] packet = frame.payload();
        if (frame.ethertype() == EthernetFrame.IPV4 && packet.length >= IPV4_HEADER) {
            return Optional.of(ofBits(packet[1]));
        }
        if (frame.ethertype() == EthernetFrame.IPV6 && packet.length >= IPV6_HEADER) {
            return Optional.of(ofBits(packet[1] >> IPV6_SHIFT));
        }
        return Optional.empty();
    }

    /** The frame as it is egressed, when this is the codepoint of its TRILL header. */
    public EthernetFrame egress(Profile profile, EthernetFrame frame) throws DiscardException {
        Optional<Ecn> inner = of(frame);
        Ecn result = profile.mergesEcn() ? mergedInto(inner.orElse(NOT_ECT)) : this;
        return inner.isEmpty() || result == NOT_ECT ? frame : result.writtenTo(frame);
    }

    /** Whether RFC 9600's Table 3 stars this codepoint over the inner one: no sender makes it. */
    public boolean isUnexpectedOver(Ecn inner) {
        return (this == ECT_0 && (inner == NOT_ECT || inner == ECT_1))
                || (this == ECT_1 && (inner == NOT_ECT || inner == CE));
    }

    /** RFC 9600, Table 3. */
    private Ecn mergedInto(Ecn inner) throws DiscardException {
        Discard.CONGESTION.unless(this != CE || inner != NOT_ECT);
        return this == CE || (this == ECT_1 && inner == ECT_0) ? this : inner;
    }

    private EthernetFrame writtenTo(EthernetFrame frame) {
        byte[] packet = frame.payload();
        if (frame.ethertype() == EthernetFrame.IPV6) {
            packet[1] = (byte) ((packet[1] & ~(MASK << IPV6_SHIFT)) | (bits << IPV6_SHIFT));
        } else if ((packet[1] & MASK) != bits) {
            // An update (RFC 1624) and not a new sum, so that a damaged header stays damaged.
            ByteBuffer header = ByteBuffer.wrap(packet);
            ByteBuffer terms = ByteBuffer.allocate(6);
            terms.putShort((short) ~header.getShort(IPV4_CHECKSUM))
                    .putShort((short) ~header.getShort(0));
            packet[1] = (byte) ((packet[1] & ~MASK) | bits);
            terms.putShort(header.getShort(0));
            header.putShort(IPV4_CHECKSUM, (short) InternetChecksum.of(terms.array()));
        }
        return ImmutableEthernetFrame.copyOf(frame).withPayload(packet);
    }
}
