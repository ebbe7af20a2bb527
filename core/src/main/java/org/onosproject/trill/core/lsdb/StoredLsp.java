package org.onosproject.trill.core.lsdb;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.core.packet.ImmutableLspEntry;
import org.onosproject.trill.core.packet.LspEntry;
import org.onosproject.trill.core.packet.LspId;
import org.onosproject.trill.core.packet.LspPdu;

/** An LSP in the database. */
public final class StoredLsp {
    /** How long a purge is kept, in milliseconds (ZeroAgeLifetime). */
    private static final long ZERO_AGE = 60_000;

    private final LspPdu pdu;
    private final long storedAt;
    private final @Nullable Source source;

    StoredLsp(LspPdu pdu, long storedAt, @Nullable Source source) {
        this.pdu = pdu;
        this.storedAt = storedAt;
        this.source = source;
    }

    public LspPdu pdu() {
        return pdu;
    }

    public LspId id() {
        return pdu.entry().id();
    }

    public boolean isPurge() {
        return pdu.entry().isPurge();
    }

    /** Who brought it. One that we have made has none. */
    public Optional<Source> source() {
        return Optional.ofNullable(source);
    }

    long storedAt() {
        return storedAt;
    }

    /** When it must be purged, or a purge forgotten. */
    long expiresAt() {
        return storedAt + (isPurge() ? ZERO_AGE : pdu.entry().lifetime() * 1000L);
    }

    /**
     * With the lifetime that is left. Each hop takes at least a second, so no LSP can circle for
     * ever.
     */
    public LspEntry entry(long now) {
        return ImmutableLspEntry.copyOf(pdu.entry())
                .withLifetime(isPurge() ? 0 : (int) Math.max(1, (expiresAt() - now - 1) / 1000));
    }

    public byte[] toBytes(long now) {
        return pdu.toBytes(entry(now).lifetime());
    }
}
