package org.onosproject.trill.api;

import static com.google.common.base.Preconditions.checkArgument;

import java.security.MessageDigest;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A key that authenticates IS-IS PDUs as RFC 5310 says. Its text never shows the secret. */
public final class IsisKey {
    public static final int MAX_ID = 0xFFFF;
    public static final int MAX_SECRET_BYTES = 256;

    /** The algorithms of RFC 5310. */
    public enum Algorithm {
        HMAC_SHA_1,
        HMAC_SHA_224,
        HMAC_SHA_256,
        HMAC_SHA_384,
        HMAC_SHA_512
    }

    private final int id;
    private final Algorithm algorithm;
    private final byte[] secret;

    private IsisKey(int id, Algorithm algorithm, byte[] secret) {
        this.id = id;
        this.algorithm = algorithm;
        this.secret = secret;
    }

    /**
     * Makes a key from a copy of the secret.
     *
     * @throws IllegalArgumentException if the ID or the length of the secret is out of range
     */
    public static IsisKey of(int id, Algorithm algorithm, byte[] secret) {
        checkArgument(id >= 0 && id <= MAX_ID, "a key's ID is 0 to %s, not %s", MAX_ID, id);
        checkArgument(
                secret.length > 0 && secret.length <= MAX_SECRET_BYTES,
                "a secret has 1 to %s bytes, not %s",
                MAX_SECRET_BYTES,
                secret.length);
        return new IsisKey(id, algorithm, secret.clone());
    }

    /** The Key ID, which each PDU carries. */
    public int id() {
        return id;
    }

    public Algorithm algorithm() {
        return algorithm;
    }

    public byte[] secret() {
        return secret.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        if (!(other instanceof IsisKey)) {
            return false;
        }
        IsisKey key = (IsisKey) other;
        return id == key.id
                && algorithm == key.algorithm
                && MessageDigest.isEqual(secret, key.secret);
    }

    @Override
    public int hashCode() {
        return Objects.hash(id, algorithm);
    }

    @Override
    public String toString() {
        return "IS-IS key " + id + " (" + algorithm + ")";
    }
}
