package org.onosproject.trill.core.link.liveness;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.function.LongPredicate;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.Probe;

/**
 * Proves that a Hello or a probe is ours and recent, with the campus's secret. A station can then
 * repeat such a frame for a Holding Time, as a bridge would, but can neither make nor alter one.
 */
public final class Signer {
    private static final int SIGNATURE_LENGTH = Probe.SIGNATURE_LENGTH;

    /** The port number, the time and the signature. */
    private static final int TLV_LENGTH = 2 * Long.BYTES + SIGNATURE_LENGTH;

    private final Context context;
    private final HashFunction hmac;

    public Signer(Context context, byte[] secret) {
        this.context = context;
        this.hmac = Hashing.hmacSha256(secret);
    }

    /** The value of a Hello's signature TLV, with room for the signature at its end. */
    public byte[] signatureTlv(Port sender) {
        return ByteBuffer.allocate(TLV_LENGTH)
                .putLong(sender.number().toLong())
                .putLong(context.now())
                .array();
    }

    /** The number of the port that sent a Hello, if it is genuine. */
    public OptionalLong verify(Hello hello, byte[] pdu) {
        return verify(hello, pdu, this::isRecent);
    }

    /** Whether a Hello of the port's RBridge was sent by this port, however long ago. */
    public boolean wasSentBy(Port port, Hello hello, byte[] pdu) {
        return verify(hello, pdu, sentAt -> true).equals(OptionalLong.of(port.number().toLong()));
    }

    /** Whether we have signed the Hello, however long ago. */
    public boolean isOurs(Hello hello, byte[] pdu) {
        return verify(hello, pdu, sentAt -> true).isPresent();
    }

    private OptionalLong verify(Hello hello, byte[] pdu, LongPredicate inTime) {
        byte[] value = hello.signature().orElse(new byte[0]);
        if (value.length != TLV_LENGTH || !isSigned(pdu)) {
            return OptionalLong.empty();
        }
        ByteBuffer in = ByteBuffer.wrap(value);
        long port = in.getLong();
        return inTime.test(in.getLong()) ? OptionalLong.of(port) : OptionalLong.empty();
    }

    public boolean verify(Probe probe, byte[] payload) {
        byte[] unmarked = Arrays.copyOf(payload, Probe.LENGTH);
        Arrays.fill(unmarked, Probe.MARK_OFFSET, Probe.MARK_OFFSET + Probe.MARK_LENGTH, (byte) 0);
        return isSigned(unmarked) && isRecent(probe.sentAt());
    }

    /** Fills the last bytes with the signature of the others. */
    public byte[] sign(byte[] bytes) {
        int signed = bytes.length - SIGNATURE_LENGTH;
        hmac.hashBytes(bytes, 0, signed).writeBytesTo(bytes, signed, SIGNATURE_LENGTH);
        return bytes;
    }

    /** What the port's wire adapter writes into the probes that it receives. It is never sent. */
    public long adapterToken(ConnectPoint port) {
        return hmac.hashString("adapter " + TrillJson.text(port), StandardCharsets.UTF_8).asLong();
    }

    /**
     * The address by which the whole campus appears as one LACP system. It is locally administered.
     */
    public MacAddress lacpSystem() {
        long digest = hmac.hashString("LACP system", StandardCharsets.UTF_8).asLong();
        return MacAddress.valueOf(0x0200_0000_0000L | (digest & 0xFF_FFFF_FFFFL));
    }

    /** Whether {@link #sign} made these bytes, which are at least as long as a signature. */
    public boolean isSigned(byte[] bytes) {
        return MessageDigest.isEqual(bytes, sign(bytes.clone()));
    }

    private boolean isRecent(long sentAt) {
        return sentAt <= context.now() && context.now() - sentAt <= context.holdingTime();
    }
}
