package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.MalformedFrameException.require;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** An LSP as flooding sees it. Only its header is read, and its bytes travel on unchanged. */
public final class LspPdu {
    static final int HEADER = 27;
    static final int LIFETIME = 10;
    static final int SEQUENCE = 20;
    static final int CHECKSUM = 24;

    private final Scope scope;
    private final LspEntry entry;
    private final byte[] bytes;

    private LspPdu(Scope scope, byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        this.scope = scope;
        this.bytes = bytes;
        entry =
                ImmutableLspEntry.of(
                        Short.toUnsignedInt(in.getShort(LIFETIME)),
                        LspId.of(in.getLong(LIFETIME + Short.BYTES)),
                        Integer.toUnsignedLong(in.getInt(SEQUENCE)),
                        Short.toUnsignedInt(in.getShort(CHECKSUM)));
    }

    public static LspPdu parse(byte[] pdu) throws MalformedFrameException {
        Scope scope = Scope.of(pdu).orElse(Scope.LEVEL_1);
        IsIs.readHeader(new ByteReader(pdu, "the LSP"), scope, scope.lspType, HEADER);
        LspPdu lsp = new LspPdu(scope, IsIs.withoutPadding(pdu));
        // A purge says nothing, and need not have a checksum.
        require(
                lsp.entry.isPurge() || FletcherChecksum.isRight(lsp.bytes, lsp.bytes.length),
                "the LSP's checksum is wrong");
        return lsp;
    }

    /** The purge of one version of an LSP: its header alone. */
    public static LspPdu purge(Scope scope, LspId id, long sequence) {
        return encode(scope, ImmutableLspEntry.of(0, id, sequence, 0), IsIs.LEVEL_1, new byte[0]);
    }

    /** The entry's checksum is not used. */
    static LspPdu encode(Scope scope, LspEntry entry, int flags, byte[] tlvs) {
        ByteWriter out = scope.header(scope.lspType, HEADER).u16(HEADER + tlvs.length);
        byte[] pdu = SnpCodec.write(out, entry).u8(flags).bytes(tlvs).toBytes();
        FletcherChecksum.seal(pdu);
        return new LspPdu(scope, pdu);
    }

    public Scope scope() {
        return scope;
    }

    /** With the lifetime that it was received or made with. */
    public LspEntry entry() {
        return entry;
    }

    public int length() {
        return bytes.length;
    }

    /**
     * The PDU with another remaining lifetime, which neither its checksum nor its digest covers.
     */
    public byte[] toBytes(int lifetime) {
        return ByteBuffer.wrap(bytes.clone()).putShort(LIFETIME, (short) lifetime).array();
    }

    public byte[] toBytes() {
        return bytes.clone();
    }

    int flags() {
        return Byte.toUnsignedInt(bytes[HEADER - 1]);
    }

    ByteReader tlvs() {
        return new ByteReader(Arrays.copyOfRange(bytes, HEADER, bytes.length), "the LSP");
    }

    public LspPdu withSequence(long sequence) {
        byte[] pdu = ByteBuffer.wrap(bytes.clone()).putInt(SEQUENCE, (int) sequence).array();
        FletcherChecksum.seal(pdu);
        return new LspPdu(scope, pdu);
    }

    public LspPdu signed(Authentication authentication) {
        return new LspPdu(scope, authentication.sign(bytes));
    }

    /** Whether the flags and the TLVs are the same. */
    public boolean hasContentOf(LspPdu other) {
        return Arrays.equals(
                bytes, HEADER - 1, bytes.length, other.bytes, HEADER - 1, other.bytes.length);
    }
}
