package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.MalformedFrameException.require;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;

/** What all IS-IS PDUs share: the common header and TLVs (ISO 10589 section 9). */
public final class IsIs {
    static final int LAN_HELLO = 15;
    static final int P2P_HELLO = 17;
    public static final int LSP = 18;

    /**
     * The longest PDU that we make. RFC 6325 section 4.4.2 allows 1,470 bytes with the addresses,
     * the Ethertype and the Authentication TLV.
     */
    static final int MAX_PDU = 1470 - 14 - Authentication.MAX_OVERHEAD;

    static final int MAX_TLV_VALUE = 255;
    static final int AREA_ADDRESSES = 1;
    static final int PROTOCOLS_SUPPORTED = 129;
    static final int TRILL_NLPID = 0xC0;
    static final int LEVEL_1 = 1;

    private static final int DISCRIMINATOR = 0x83;
    private static final int VERSION = 1;
    private static final int ID_LENGTH = 6;

    /** Takes the TLVs of a PDU, or the sub-TLVs of a TLV, one at a time. */
    interface TlvVisitor {
        void visit(int type, ByteReader value) throws MalformedFrameException;
    }

    private IsIs() {}

    /** The type of a PDU: one of the constants above, or one that the application does not use. */
    public static int pduType(byte[] pdu) throws MalformedFrameException {
        return readType(new ByteReader(pdu, "the IS-IS header"));
    }

    public static boolean isHello(int pduType) {
        return pduType == LAN_HELLO || pduType == P2P_HELLO;
    }

    /** Reads the common header, which must be that of a PDU of this type and fixed length. */
    static void readHeader(ByteReader in, Scope scope, int type, int headerLength)
            throws MalformedFrameException {
        ByteReader header = in.slice(8, "the IS-IS header");
        byte[] bytes = header.rest();
        require(readType(header) == type, "the IS-IS PDU is of another type");
        require(bytes[1] == headerLength, "the IS-IS header has the wrong length");
        require(scope != Scope.LEVEL_1 || bytes[7] == 1, "Maximum Area Addresses is not 1");
    }

    /** The PDU without what its frame has after it. */
    static byte[] withoutPadding(byte[] pdu) throws MalformedFrameException {
        ByteReader in = new ByteReader(pdu, "the IS-IS PDU");
        in.skip(lengthOffset(pdu));
        int length = in.u16();
        require(
                length >= Math.max(in.position(), Byte.toUnsignedInt(pdu[1])),
                "the IS-IS PDU is shorter than its header");
        return new ByteReader(pdu, "the IS-IS PDU").bytes(length);
    }

    /** Sets the PDU Length field to the length of the array. */
    static byte[] withOwnLength(byte[] pdu) throws MalformedFrameException {
        return ByteBuffer.wrap(pdu).putShort(lengthOffset(pdu), (short) pdu.length).array();
    }

    private static int lengthOffset(byte[] pdu) throws MalformedFrameException {
        return isHello(pduType(pdu)) ? 17 : 8;
    }

    static ByteWriter header(int type, int headerLength, int lastByte) {
        return new ByteWriter()
                .u8(DISCRIMINATOR)
                .u8(headerLength)
                .u8(VERSION)
                .u8(0) // Stands for an ID length of 6.
                .u8(type)
                .u8(VERSION)
                .u8(0)
                .u8(lastByte);
    }

    /** The two TLVs that mark a PDU as TRILL's: area zero alone, and TRILL's protocol ID. */
    static ByteWriter trillTlvs() {
        return new ByteWriter()
                .tlv(AREA_ADDRESSES, new ByteWriter().u8(1).u8(0))
                .tlv(PROTOCOLS_SUPPORTED, new ByteWriter().u8(TRILL_NLPID));
    }

    static void readTlvs(ByteReader in, TlvVisitor visitor) throws MalformedFrameException {
        while (in.hasMore()) {
            int type = in.u8();
            visitor.visit(type, in.slice(in.u8(), "a TLV"));
        }
    }

    /** Like {@link #readTlvs}, but passes over a malformed TLV, and ends at one that overruns. */
    static void readTlvsLeniently(ByteReader in, TlvVisitor visitor) {
        while (in.remaining() >= 2) {
            try {
                int type = in.u8();
                int length = in.u8();
                if (length > in.remaining()) {
                    return;
                }
                visitor.visit(type, in.slice(length, "a TLV"));
            } catch (MalformedFrameException e) {
                // What the visitor has read so far stands, and so do the other TLVs.
            }
        }
    }

    /** The value of TRILL-VER and of PORT-TRILL-VER: version zero, and a word of capabilities. */
    static ByteWriter version(int capabilities) {
        return new ByteWriter().u8(0).u32(Integer.toUnsignedLong(capabilities));
    }

    /** Reads a topology ID. The application has the base topology alone. */
    static boolean readIsBaseTopology(ByteReader in) throws MalformedFrameException {
        return (in.u16() & 0xFFF) == 0;
    }

    /** Zero and the reserved values name no RBridge. */
    static Optional<Nickname> readNickname(ByteReader in) throws MalformedFrameException {
        int value = in.u16();
        return Nickname.isValid(value) ? Optional.of(Nickname.of(value)) : Optional.empty();
    }

    /** The VLANs from one 12-bit value to another: 0 and 4095 are left out (RFC 7176 2.2.3). */
    static VlanSet vlansBetween(int start, int end) {
        int first = Math.max(start, VlanSet.MIN);
        int last = Math.min(end, VlanSet.MAX);
        return first <= last ? VlanSet.range(first, last) : VlanSet.NONE;
    }

    private static int readType(ByteReader in) throws MalformedFrameException {
        require(in.u8() == DISCRIMINATOR, "the PDU is not IS-IS");
        in.skip(1);
        int extension = in.u8();
        int idLength = in.u8();
        int type = in.u8() & 0x1F;
        require(extension == VERSION && in.u8() == VERSION, "the IS-IS version is not 1");
        require(idLength == 0 || idLength == ID_LENGTH, "system IDs are not 6 bytes long");
        return type;
    }
}
