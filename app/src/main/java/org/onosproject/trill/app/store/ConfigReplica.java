package org.onosproject.trill.app.store;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;

/**
 * This node's copy of the configuration and of its history, which follows the {@link ChangeLog}.
 * Any thread may call it.
 */
final class ConfigReplica {
    /**
     * The latest state, and the slot of the next version, which held no change when it was read.
     */
    static final class Head {
        final DesiredState state;
        final ChangeLog.Slot next;

        private Head(DesiredState state, ChangeLog.Slot next) {
            this.state = state;
            this.next = next;
        }
    }

    /**
     * A round of {@link #head} that still lacks an earlier write has met one more Raft partition
     * that lags. Any further round would only follow later writes, perhaps for ever. ONOS's tools
     * make one partition for each storage node, and Atomix by itself makes seven.
     */
    private static final int LAGGING_PARTITIONS = 7;

    private final ChangeLog log;
    private final Snapshots snapshots;
    private final Runnable onChange;
    private final NavigableMap<Long, ChangeEntry> history = new ConcurrentSkipListMap<>();
    private volatile @Nullable DesiredState state;

    /** The snapshot from which the last load began. */
    private @Nullable SnapshotPointer loadedFrom;

    ConfigReplica(ChangeLog log, Snapshots snapshots, Runnable onChange) {
        this.log = log;
        this.snapshots = snapshots;
        this.onChange = onChange;
    }

    /** What this node has, without asking the storage. */
    Optional<DesiredState> known() {
        return Optional.ofNullable(state);
    }

    /** It has each change before {@link #known} does. */
    NavigableMap<Long, ChangeEntry> history() {
        return Collections.unmodifiableNavigableMap(history);
    }

    /** Asks the storage, so it gives every write that has been acknowledged. */
    Head head() {
        DesiredState present = known().orElseGet(() -> headOrOlder().state);
        for (int round = 1; ; round++) {
            log.catchUp(present.version() + 1);
            Head head = headOrOlder();
            if (head.state.version() == present.version() || round == LAGGING_PARTITIONS) {
                return head;
            }
            present = head.state;
        }
    }

    /** It is cheaper, and may lack the latest writes. {@link #append} fails on such a head. */
    Head headOrOlder() {
        while (true) {
            DesiredState present = state;
            if (present == null) {
                load(null);
                continue;
            }
            ChangeLog.Slot slot = log.slotOrOlder(present.version() + 1);
            if (slot.isOverwritten()) {
                load(present);
            } else if (slot.change().isPresent()) {
                follow(present, slot.change().get());
            } else {
                return new Head(present, slot);
            }
        }
    }

    @SuppressWarnings("ReferenceEquality") // Another thread may have gone on from this very state.
    private boolean isAt(@Nullable DesiredState expected) {
        return state == expected;
    }

    private synchronized void follow(DesiredState from, ChangeEntry entry) {
        if (isAt(from)) {
            log.body(entry)
                    .ifPresentOrElse(
                            body -> advance(from, from.catalog().apply(body.after()), entry, body),
                            () -> load(from));
        }
    }

    /**
     * Puts a change into its slot, unless another writer has changed that. The lock keeps this
     * node's readers from decoding what it already has.
     */
    synchronized Optional<DesiredState> append(
            Head head, Catalog edited, ChangeEntry entry, ChangeBody body) {
        return isAt(head.state) && log.fill(head.next, entry)
                ? Optional.of(advance(head.state, edited, entry, body))
                : Optional.empty();
    }

    private DesiredState advance(
            DesiredState from, Catalog edited, ChangeEntry entry, ChangeBody body) {
        history.put(entry.version(), entry);
        return publish(from.next(edited, entry, body));
    }

    private DesiredState publish(DesiredState next) {
        history.headMap(next.version() - ChangeLog.SLOTS, true).clear();
        state = next;
        onChange.run();
        return next;
    }

    /**
     * Starts again from the latest snapshot. It may find that one replaced meanwhile, and then
     * changes nothing.
     */
    private synchronized void load(@Nullable DesiredState from) {
        if (!isAt(from)) {
            return;
        }
        SnapshotPointer pointer = snapshots.pointer();
        if (pointer.equals(loadedFrom)) {
            throw damaged(pointer);
        }
        ConfigSnapshot snapshot = snapshots.read(pointer).orElse(null);
        NavigableMap<Long, ChangeEntry> entries = log.all();
        Map<ChangeEntry, ChangeBody> changes =
                snapshot == null ? null : changesAfter(pointer.version(), entries);
        if (snapshot == null || changes == null) {
            if (snapshots.pointer().equals(pointer)) {
                throw damaged(pointer);
            }
            return;
        }
        DesiredState loaded = DesiredState.of(snapshot, changes);
        history.putAll(entries);
        loadedFrom = pointer;
        publish(loaded);
    }

    /** The changes up to the last of these entries, in order. The result is null if one is gone. */
    private @Nullable Map<ChangeEntry, ChangeBody> changesAfter(
            long snapshot, NavigableMap<Long, ChangeEntry> entries) {
        Map<ChangeEntry, ChangeBody> changes = new LinkedHashMap<>();
        long last = entries.isEmpty() ? 0 : entries.lastKey();
        for (long version = snapshot + 1; version <= last; version++) {
            // The slots were not read at one moment, so a later change can be among them without an
            // earlier one.
            ChangeEntry entry =
                    entries.computeIfAbsent(
                            version, missing -> log.slot(missing).change().orElse(null));
            ChangeBody body = entry == null ? null : log.body(entry).orElse(null);
            if (entry == null || body == null) {
                return null;
            }
            changes.put(entry, body);
        }
        return changes;
    }

    private static UnavailableException damaged(SnapshotPointer pointer) {
        return new UnavailableException(
                "the stored state is damaged: the snapshot of version "
                        + pointer.version()
                        + " or a change after it is missing");
    }
}
