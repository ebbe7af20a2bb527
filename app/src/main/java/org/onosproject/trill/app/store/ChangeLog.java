package org.onosproject.trill.app.store;

import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.onosproject.store.service.Versioned;
import org.onosproject.trill.api.UnavailableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The latest changes of the configuration, in a ring of slots. The change that makes a version goes
 * into that version's slot by compare-and-set, so it is atomic, and only one writer makes each
 * version. It takes the place of the change {@link #SLOTS} versions earlier, which a snapshot must
 * hold by then.
 */
final class ChangeLog {
    /** Part of the format: another number would put the versions in other slots. */
    static final int SLOTS = 10_000;

    /**
     * A body with more characters than this is stored in parts, so that each node can keep all
     * slots in memory.
     */
    private static final int INLINE = 8192;

    private static final Logger LOG = LoggerFactory.getLogger(ChangeLog.class);

    /** What was read in the slot of a version. */
    static final class Slot {
        final long version;
        final Optional<Versioned<byte[]>> stored;

        /** It is for this version, or for one a whole number of rings earlier or later. */
        final Optional<ChangeEntry> entry;

        private Slot(long version, Optional<Versioned<byte[]>> stored) {
            this.version = version;
            this.stored = stored;
            entry = stored.map(value -> Format.decode(value.value(), ChangeEntry.class));
        }

        /** The change that made the version. */
        Optional<ChangeEntry> change() {
            return entry.filter(found -> found.version() == version && found.change() != null);
        }

        Optional<ChangeEntry> reservation() {
            return entry.filter(found -> found.version() == version && found.change() == null);
        }

        boolean isOverwritten() {
            return entry.filter(found -> found.version() > version).isPresent();
        }
    }

    private final JsonConsistentMap map;
    private final PartStore parts;

    ChangeLog(JsonConsistentMap map, PartStore parts) {
        this.map = map;
        this.parts = parts;
    }

    Slot slot(long version) {
        return new Slot(version, map.versioned(key(version)));
    }

    /** It is cheaper, and may be what the slot held earlier. */
    Slot slotOrOlder(long version) {
        return new Slot(version, map.versionedOrOlder(key(version)));
    }

    /** From now on {@link #slotOrOlder} has every earlier write in the partition of this slot. */
    void catchUp(long version) {
        map.catchUp(key(version));
    }

    /** Fails if the slot has changed since it was read. */
    boolean fill(Slot slot, ChangeEntry entry) {
        return map.replace(key(slot.version), slot.stored, entry);
    }

    /**
     * The changes by version. A damaged one is left out, since only one after the snapshot is
     * needed.
     */
    NavigableMap<Long, ChangeEntry> all() {
        NavigableMap<Long, ChangeEntry> entries = new TreeMap<>();
        map.encoded()
                .forEach(
                        (key, bytes) -> {
                            try {
                                ChangeEntry entry = Format.decode(bytes, ChangeEntry.class);
                                if (entry.change() != null) {
                                    entries.put(entry.version(), entry);
                                }
                            } catch (UnavailableException e) {
                                LOG.warn(
                                        "Slot {} of the history cannot be read: {}",
                                        key,
                                        e.getMessage());
                            }
                        });
        return entries;
    }

    /** Gives an entry its body, and first stores the parts of a large one. */
    ChangeEntry withBody(ImmutableChangeEntry entry, ChangeBody body) {
        return body.before().size() + body.after().size() <= INLINE
                ? entry.withBody(body)
                : entry.withParts(parts.write(entry.version(), body));
    }

    /** The result is empty if the body was large, and has been deleted. */
    Optional<ChangeBody> body(ChangeEntry entry) {
        Parts named = entry.parts();
        return named == null
                ? Optional.ofNullable(entry.body())
                : parts.read(named, ChangeBody.class);
    }

    Runnable listen(Runnable listener) {
        return map.listen(listener);
    }

    private static String key(long version) {
        return Long.toString(version % SLOTS);
    }
}
