package org.onosproject.trill.app.store;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes snapshots, so that the log's slots can be used again, and deletes the parts that are no
 * longer needed.
 */
final class Compaction {
    /**
     * A snapshot is due after so many changes. That leaves as many again before a writer has to
     * wait for one.
     */
    private static final int CHANGES = ChangeLog.SLOTS / 2;

    /**
     * It is also due when the large changes since the last one take more bytes than that, and than
     * this.
     */
    private static final int BYTES = 1 << 20;

    /** The history keeps the newest large changes, up to so many compressed bytes. */
    private static final long HISTORY_BYTES = 32 << 20;

    private final ConfigReplica replica;
    private final Snapshots snapshots;
    private final PartStore parts;

    /** The stored snapshot is of this version or a later one. */
    private volatile long known;

    Compaction(ConfigReplica replica, Snapshots snapshots, PartStore parts) {
        this.replica = replica;
        this.snapshots = snapshots;
        this.parts = parts;
    }

    /** Makes sure that a snapshot holds the change whose slot the next version takes. */
    void makeRoomAfter(DesiredState state) {
        if (state.version() + 1 - known > ChangeLog.SLOTS) {
            run(state);
        }
    }

    boolean isDueAfter(ChangeEntry entry) {
        return entry.parts() != null || entry.version() - known >= CHANGES;
    }

    /** Another node may do the same at the same time, and then the later snapshot stays. */
    synchronized void run(DesiredState state) {
        SnapshotPointer pointer = snapshots.pointer();
        if (isDue(pointer, state)) {
            pointer = snapshots.store(state);
        }
        known = pointer.version();
        // A later version's parts may belong to a change or a snapshot that is still being written.
        parts.deleteUpTo(Math.min(pointer.version(), state.version()), needed(pointer));
    }

    private boolean isDue(SnapshotPointer pointer, DesiredState state) {
        long since =
                replica.history().tailMap(pointer.version(), false).values().stream()
                        .mapToLong(entry -> bytes(entry.parts()))
                        .sum();
        return state.version() - pointer.version() >= CHANGES
                || since > Math.max(BYTES, bytes(pointer.parts()));
    }

    private Set<String> needed(SnapshotPointer pointer) {
        Set<String> names = new HashSet<>();
        Optional.ofNullable(pointer.parts()).ifPresent(named -> names.add(named.name()));
        long total = 0;
        for (ChangeEntry entry : replica.history().descendingMap().values()) {
            Parts named = entry.parts();
            total += bytes(named);
            if (named != null && total <= HISTORY_BYTES) {
                names.add(named.name());
            }
        }
        return names;
    }

    private static long bytes(@Nullable Parts named) {
        return named == null ? 0 : named.bytes();
    }
}
