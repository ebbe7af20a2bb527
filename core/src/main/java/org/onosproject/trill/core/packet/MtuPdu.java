package org.onosproject.trill.core.packet;

import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** An MTU-probe, or the MTU-ack that answers it (RFC 7176 section 3). */
@Tuple
@Value.Immutable
public interface MtuPdu {
    int PROBE = 23;
    int ACK = 28;
    int HEADER = 28;
    int PADDING = 8;

    /** The length of the whole PDU, which is the size that it tests. */
    int size();

    /** 48 bits that the prober chooses, and the ack repeats. */
    long probeId();

    SystemId prober();

    /** Who answers. A probe has none. */
    Optional<SystemId> responder();

    static boolean is(int pduType) {
        return pduType == PROBE || pduType == ACK;
    }

    static MtuPdu parse(byte[] pdu) throws MalformedFrameException {
        boolean ack = IsIs.pduType(pdu) == ACK;
        ByteReader in = new ByteReader(IsIs.withoutPadding(pdu), "the MTU PDU");
        IsIs.readHeader(in, Scope.LEVEL_1, ack ? ACK : PROBE, HEADER);
        return ImmutableMtuPdu.of(
                in.u16(),
                in.u48(),
                SystemId.of(in.u48()),
                Optional.of(SystemId.of(in.u48())).filter(id -> ack));
    }

    /**
     * The PDU with its Authentication TLV, if any, and padded to its size as nearly as TLVs allow.
     */
    default byte[] toBytes(Authentication authentication) {
        ByteWriter padding = new ByteWriter();
        for (int left = size() - HEADER - authentication.overhead(); left >= 2; ) {
            // No TLV can fill one byte, so none may be left over.
            int length =
                    left - 2 == IsIs.MAX_TLV_VALUE + 1
                            ? IsIs.MAX_TLV_VALUE - 1
                            : Math.min(left - 2, IsIs.MAX_TLV_VALUE);
            padding.tlv(PADDING, new ByteWriter().bytes(new byte[length]));
            left -= 2 + length;
        }
        return authentication.sign(
                Scope.LEVEL_1
                        .header(responder().isPresent() ? ACK : PROBE, HEADER)
                        .u16(HEADER + padding.size())
                        .u48(probeId())
                        .u48(prober().value())
                        .u48(responder().map(SystemId::value).orElse(0L))
                        .bytes(padding.toBytes())
                        .toBytes());
    }
}
