package org.onosproject.trill.app.store;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Maps;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The records that a backup carries: the secret that signs Hellos and probes, and each RBridge's
 * system ID and nickname.
 */
public final class Identities {
    private static final String SECRET = "secret";
    private static final String RBRIDGES = "rbridge/";
    private static final int SECRET_BYTES = 32;

    private Identities() {}

    public static Map<String, String> among(Map<String, String> records) {
        return new TreeMap<>(
                Maps.filterKeys(records, key -> key.equals(SECRET) || key.startsWith(RBRIDGES)));
    }

    /** Makes the secret and stores it, unless the log has one. */
    public static void ensureSecret(RecordLog log) {
        if (!log.records().containsKey(SECRET)) {
            byte[] secret = new byte[SECRET_BYTES];
            new SecureRandom().nextBytes(secret);
            log.append(Map.of(SECRET, Optional.of(Base64.getEncoder().encodeToString(secret))));
        }
    }

    public static byte[] secret(Map<String, String> records) {
        byte[] secret = Base64.getDecoder().decode(records.getOrDefault(SECRET, ""));
        checkArgument(secret.length == SECRET_BYTES, "the secret must have %s bytes", SECRET_BYTES);
        return secret;
    }
}
