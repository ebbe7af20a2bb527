package org.onosproject.trill.core.packet;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** What tells one version of an LSP from another. Sequence numbers PDUs are lists of these. */
@Tuple
@Value.Immutable
public interface LspEntry {
    long MAX_SEQUENCE = 0xFFFF_FFFFL;

    /** The remaining lifetime, in seconds. */
    int lifetime();

    LspId id();

    long sequence();

    int checksum();

    /** A purge withdraws the LSP. */
    default boolean isPurge() {
        return lifetime() == 0;
    }

    /** ISO 10589 section 7.3.16.3: at one sequence number, a purge is the newer. */
    default boolean isNewerThan(LspEntry other) {
        return sequence() == other.sequence()
                ? isPurge() && !other.isPurge()
                : sequence() > other.sequence();
    }

    /** Whether the two have one sequence number and different contents. */
    default boolean contradicts(LspEntry other) {
        return sequence() == other.sequence()
                && !isPurge()
                && !other.isPurge()
                && checksum() != other.checksum();
    }
}
