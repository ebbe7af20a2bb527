package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.MalformedFrameException.require;

import com.google.common.collect.Maps;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.IsisKey;

/** Signs and verifies IS-IS PDUs of every type with the keys of RFC 5310. */
public final class Authentication {
    public static final Authentication NONE =
            new Authentication(List.of(), OptionalInt.empty(), false);

    /** The most that signing adds to a PDU: an extended TLV with a digest of SHA-512. */
    static final int MAX_OVERHEAD = 71;

    private static final int TLV = 10;
    private static final int CRYPTO_AUTH = 3;

    /** The authentication type and the key ID come before the digest. */
    private static final int PREFIX = 3;

    private static final int APAD = 0x878FE1F3;

    private final Map<Integer, IsisKey> keys;
    private final @Nullable IsisKey active;
    private final boolean verifies;

    /**
     * @param activeId the key that signs. Without one, nothing is signed or verified.
     * @param required false in the transition mode, which signs and does not verify
     */
    public Authentication(Collection<IsisKey> keys, OptionalInt activeId, boolean required) {
        this.keys = Maps.uniqueIndex(keys, IsisKey::id);
        active = activeId.isPresent() ? this.keys.get(activeId.getAsInt()) : null;
        verifies = activeId.isPresent() && required;
    }

    public boolean signs() {
        return active != null;
    }

    /** What signing adds to a PDU with ordinary TLVs. */
    int overhead() {
        return active == null ? 0 : 2 + PREFIX + hmac(active).getMacLength();
    }

    /** Appends the Authentication TLV to a PDU that we have made. */
    public byte[] sign(byte[] pdu) {
        if (active == null) {
            return pdu;
        }
        try {
            Mac hmac = hmac(active);
            Scope scope = Scope.of(pdu).orElse(Scope.LEVEL_1);
            ByteWriter out = new ByteWriter().bytes(pdu);
            scope.writeTlv(
                    out,
                    TLV,
                    new ByteWriter()
                            .u8(CRYPTO_AUTH)
                            .u16(active.id())
                            .bytes(new byte[hmac.getMacLength()]));
            byte[] signed = IsIs.withOwnLength(out.toBytes());
            int at = signed.length - hmac.getMacLength();
            ByteBuffer.wrap(signed, at, hmac.getMacLength()).put(digest(hmac, signed, at));
            if (scope.isLsp(IsIs.pduType(signed))) {
                FletcherChecksum.seal(signed);
            }
            return signed;
        } catch (MalformedFrameException e) {
            throw new IllegalArgumentException("only an IS-IS PDU can be signed", e);
        }
    }

    /** Why a PDU must be discarded, if it must. */
    public Optional<String> whyRefused(byte[] received) throws MalformedFrameException {
        if (!verifies) {
            return Optional.empty();
        }
        byte[] pdu = IsIs.withoutPadding(received);
        ByteReader value = find(pdu).orElse(null);
        if (value == null) {
            return Optional.of("is not authenticated");
        }
        if (value.u8() != CRYPTO_AUTH) {
            return Optional.of("is authenticated, but not as RFC 5310 says");
        }
        int id = value.u16();
        IsisKey key = keys.get(id);
        if (key == null) {
            return Optional.of("is signed with key " + id + ", which is not stored");
        }
        Mac hmac = hmac(key);
        boolean right =
                value.remaining() == hmac.getMacLength()
                        && MessageDigest.isEqual(value.rest(), digest(hmac, pdu, value.position()));
        return right
                ? Optional.empty()
                : Optional.of("is signed with another secret or algorithm than key " + id + " has");
    }

    /** A Hello as it was before {@link #sign}. */
    public static byte[] unsigned(byte[] received) throws MalformedFrameException {
        byte[] pdu = IsIs.withoutPadding(received);
        ByteReader value = find(pdu).orElse(null);
        return value == null || value.position() + value.remaining() != pdu.length
                ? pdu
                : IsIs.withOwnLength(Arrays.copyOf(pdu, value.position() - 2));
    }

    /** The value of the first Authentication TLV. */
    private static Optional<ByteReader> find(byte[] pdu) throws MalformedFrameException {
        List<ByteReader> found = new ArrayList<>();
        ByteReader in = new ByteReader(pdu, "the IS-IS PDU");
        in.skip(Byte.toUnsignedInt(pdu[1]));
        Scope.of(pdu)
                .orElse(Scope.LEVEL_1)
                .readTlvs(
                        in,
                        (type, value) -> {
                            if (type == TLV) {
                                found.add(value);
                            }
                        });
        return found.stream().findFirst();
    }

    /** Sections 3.3 and 3.4: it covers Apad in its own place, and no LSP's lifetime or checksum. */
    private static byte[] digest(Mac hmac, byte[] pdu, int at) throws MalformedFrameException {
        ByteBuffer covered = ByteBuffer.wrap(pdu.clone());
        for (int offset = 0; offset < hmac.getMacLength(); offset += Integer.BYTES) {
            covered.putInt(at + offset, APAD);
        }
        if (Scope.of(pdu).orElse(Scope.LEVEL_1).isLsp(IsIs.pduType(pdu))) {
            require(at > LspPdu.HEADER, "the LSP is cut short");
            covered.putShort(LspPdu.LIFETIME, (short) 0).putShort(LspPdu.CHECKSUM, (short) 0);
        }
        return hmac.doFinal(covered.array());
    }

    /** Unlike plain HMAC, section 3.3 hashes every secret that is longer than the digest. */
    private static Mac hmac(IsisKey key) {
        String bits = key.algorithm().name().substring("HMAC_SHA_".length());
        try {
            MessageDigest hash = MessageDigest.getInstance("SHA-" + bits);
            byte[] secret = key.secret();
            int length = hash.getDigestLength();
            Mac hmac = Mac.getInstance("HmacSHA" + bits);
            hmac.init(
                    new SecretKeySpec(
                            secret.length > length
                                    ? hash.digest(secret)
                                    : Arrays.copyOf(secret, length),
                            hmac.getAlgorithm()));
            return hmac;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java has no " + key.algorithm(), e);
        }
    }
}
