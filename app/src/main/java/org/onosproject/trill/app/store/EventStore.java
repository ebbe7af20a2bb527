package org.onosproject.trill.app.store;

import static java.util.Comparator.comparingLong;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.onosproject.store.service.Versioned;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The event log in the storage: a head, which any node replaces by compare-and-set, and numbered
 * chunks of each section's older events. A chunk holds only what a stored head has held, so every
 * writer gives it the same content.
 */
public final class EventStore {
    /** How many events a chunk has. */
    static final int CHUNK = 64;

    private static final String HEAD = "head";
    private static final Logger LOG = LoggerFactory.getLogger(EventStore.class);

    /** The head as it was read. */
    public static final class Read {
        /** What stands for the head before the first read. */
        public static final Read NONE = new Read(Optional.empty());

        public final EventHead head;
        private final Optional<Versioned<byte[]>> stored;

        private Read(Optional<Versioned<byte[]>> stored) {
            this.stored = stored;
            head =
                    stored.flatMap(value -> decode(HEAD, value.value(), EventHead.class))
                            .orElseGet(() -> ImmutableEventHead.builder().build());
        }
    }

    private final JsonConsistentMap map;

    EventStore(JsonConsistentMap map) {
        this.map = map;
    }

    /**
     * Gives the earlier result itself if the head is still the same. The head may lack another
     * node's latest events, and {@link #append} then stores nothing.
     */
    public Read read(Read earlier) {
        Optional<Versioned<byte[]>> stored = map.versionedOrOlder(HEAD);
        return stored.map(Versioned::version).equals(earlier.stored.map(Versioned::version))
                ? earlier
                : new Read(stored);
    }

    /**
     * The events that have been added from one head to a later one and are still stored, oldest
     * first.
     */
    public List<LoggedEvent> between(EventHead earlier, EventHead later) {
        List<LoggedEvent> events = new ArrayList<>(later.recent());
        for (EventSection section : EventSection.values()) {
            long end = chunks(later, section);
            for (long chunk = Math.max(chunks(earlier, section), end - section.capacity / CHUNK);
                    chunk < end;
                    chunk++) {
                String key = key(section, chunk);
                map.encoded(key)
                        .flatMap(bytes -> decode(key, bytes, LoggedEvent[].class))
                        .ifPresent(found -> events.addAll(List.of(found)));
            }
        }
        events.removeIf(event -> event.position() <= earlier.position());
        events.sort(comparingLong(LoggedEvent::position));
        return events;
    }

    /**
     * Stores the next head with further events, unless another writer has got in between. The next
     * read tells which.
     *
     * @param next is the head that was read, with its position and its notes brought up to date
     */
    public void append(Read read, ImmutableEventHead next, List<LoggedEvent> added) {
        Map<String, Long> chunks = new TreeMap<>();
        List<LoggedEvent> recent = new ArrayList<>(added);
        for (EventSection section : EventSection.values()) {
            long chunk = chunks(read.head, section);
            for (List<LoggedEvent> events :
                    Iterables.partition(
                            Iterables.filter(
                                    read.head.recent(), event -> event.section() == section),
                            CHUNK)) {
                if (events.size() < CHUNK) {
                    recent.addAll(events);
                } else {
                    storeChunk(section, chunk++, events);
                }
            }
            chunks.put(section.name(), chunk);
        }
        recent.sort(comparingLong(LoggedEvent::position));
        map.replace(HEAD, read.stored, next.withChunks(chunks).withRecent(recent));
    }

    private void storeChunk(EventSection section, long chunk, List<LoggedEvent> events) {
        map.put(key(section, chunk), events);
        long replaced = chunk - section.capacity / CHUNK;
        if (replaced >= 0) {
            map.remove(key(section, replaced));
        }
    }

    /** The listener must not block. Gives what ends the subscription. */
    public Runnable listen(Runnable listener) {
        return map.listen(listener);
    }

    private static long chunks(EventHead head, EventSection section) {
        return head.chunks().getOrDefault(section.name(), 0L);
    }

    private static String key(EventSection section, long chunk) {
        return TrillJson.word(section) + "/" + chunk;
    }

    /** Damage costs the events in that value, and does not stop the log. */
    private static <T> Optional<T> decode(String key, byte[] bytes, Class<T> type) {
        try {
            return Optional.of(Format.decode(bytes, type));
        } catch (UnavailableException e) {
            LOG.warn("The part {} of the event log cannot be read: {}", key, e.getMessage());
            return Optional.empty();
        }
    }
}
