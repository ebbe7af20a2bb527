package org.onosproject.trill.core.packet;

import java.util.Optional;
import java.util.stream.Stream;

/** A flooding scope (RFC 7356). Each has its own database, and its own types of PDU. */
public enum Scope {
    LEVEL_1(IsIs.LSP, 24, 26, 1),
    /** The extended level 1 scope, which every RBridge must flood (RFC 7780 section 8.1). */
    E_L1FS(10, 11, 12, 66);

    final int lspType;
    final int csnpType;
    final int psnpType;

    /** The last byte of the common header: Maximum Area Addresses, or the scope's number. */
    final int code;

    Scope(int lspType, int csnpType, int psnpType, int code) {
        this.lspType = lspType;
        this.csnpType = csnpType;
        this.psnpType = psnpType;
        this.code = code;
    }

    /** The scope of an LSP or a sequence numbers PDU. Other PDUs, and other scopes, have none. */
    public static Optional<Scope> of(byte[] pdu) throws MalformedFrameException {
        int type = IsIs.pduType(pdu);
        return Stream.of(values())
                .filter(
                        scope ->
                                type == scope.lspType
                                        || type == scope.csnpType
                                        || type == scope.psnpType)
                .filter(
                        scope ->
                                scope == LEVEL_1
                                        || (pdu.length > 7 && (pdu[7] & 0x7F) == scope.code))
                .findFirst();
    }

    public boolean isLsp(int pduType) {
        return pduType == lspType;
    }

    ByteWriter header(int type, int headerLength) {
        return IsIs.header(type, headerLength, code);
    }

    /** The types and lengths of extended TLVs have two bytes each. */
    void writeTlv(ByteWriter out, int type, ByteWriter value) {
        if (this == LEVEL_1) {
            out.tlv(type, value);
        } else {
            out.u16(type).u16(value.size()).bytes(value.toBytes());
        }
    }

    void readTlvs(ByteReader in, IsIs.TlvVisitor visitor) throws MalformedFrameException {
        if (this == LEVEL_1) {
            IsIs.readTlvs(in, visitor);
        }
        while (in.hasMore()) {
            int type = in.u16();
            visitor.visit(type, in.slice(in.u16(), "a TLV"));
        }
    }
}
