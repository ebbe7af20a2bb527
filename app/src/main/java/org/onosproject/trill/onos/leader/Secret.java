package org.onosproject.trill.onos.leader;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.security.SecureRandom;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import org.onosproject.trill.onos.store.RecordLog;

/**
 * The campus's secret, which signs Hellos and probes. It is made once and kept among the records.
 */
final class Secret {
    static final String KEY = "secret";

    private static final int BYTES = 32;

    private Secret() {}

    static byte[] of(RecordLog log) {
        if (!log.records().containsKey(KEY)) {
            byte[] secret = new byte[BYTES];
            new SecureRandom().nextBytes(secret);
            log.append(Map.of(KEY, Optional.of(Base64.getEncoder().encodeToString(secret))));
        }
        return parse(requireNonNull(log.records().get(KEY)));
    }

    static byte[] parse(String text) {
        byte[] secret = Base64.getDecoder().decode(text);
        checkArgument(secret.length == BYTES, "the secret must have %s bytes", BYTES);
        return secret;
    }
}
