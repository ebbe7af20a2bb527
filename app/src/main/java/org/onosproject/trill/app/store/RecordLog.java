package org.onosproject.trill.app.store;

import com.google.common.primitives.Longs;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.ToIntFunction;
import org.onosproject.trill.api.UnavailableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The records of the campus, as a log that only the newest leader can extend.
 *
 * <p>Each entry is put, if absent, at the number after the last. A leader starts its term with an
 * entry of its own, a fence, which takes the very place where its predecessor would write next. So
 * a batch of records costs one write, is atomic, and either reaches the successor or fails. The
 * number of the fence is the term.
 */
public final class RecordLog {
    private static final Logger LOG = LoggerFactory.getLogger(RecordLog.class);

    /** The one key that is not an entry's number. It holds the latest term. */
    static final String TERM = "term";

    /** The log is written anew once it has this many entries more than that would take. */
    static final int SLACK = 256;

    private static final int RECORDS_PER_ENTRY = 2000;

    /** In characters. Compressed, they are well within the 1 MiB that the storage takes. */
    static final int TEXT_PER_ENTRY = 1_000_000;

    /** So many fences outlast compaction, to stop leaders that wake late. */
    private static final int FENCES_KEPT = 64;

    private final JsonConsistentMap map;
    private final String writer = UUID.randomUUID().toString();
    private final Map<String, String> records = new ConcurrentHashMap<>();
    private final Queue<Long> obsolete = new ConcurrentLinkedQueue<>();
    private final Deque<Long> live = new ArrayDeque<>();
    private final long term;
    private long next;
    private long floor;
    private int compactedSize;
    private boolean failed;

    private RecordLog(JsonConsistentMap map, NavigableMap<Long, LogEntry> entries) {
        this.map = map;
        term = entries.isEmpty() ? 1 : entries.lastKey() + 1;
        next = term + 1;
        floor = entries.values().stream().mapToLong(LogEntry::floor).max().orElse(0);
    }

    /**
     * Starts a term.
     *
     * @param expendable whether a damaged entry may cost the records up to it; if not, it is
     *     refused
     */
    static RecordLog claim(JsonConsistentMap map, boolean expendable) {
        NavigableMap<Long, LogEntry> entries = read(map, expendable);
        while (true) {
            // Each attempt is a writer of its own. Only a writer's first entry is kept as a fence,
            // and a later attempt may be all that stops a leader who got in between.
            RecordLog log = new RecordLog(map, entries);
            boolean put = log.tryPut(log.term, log.entry().build());
            // The reading is not atomic. But once our entry is the last, all before it are final.
            entries = read(map, expendable);
            if (put && !entries.isEmpty() && entries.lastKey() == log.term) {
                log.replay(entries);
                log.compactIfLong();
                return log;
            }
        }
    }

    private static NavigableMap<Long, LogEntry> read(JsonConsistentMap map, boolean expendable) {
        NavigableMap<Long, LogEntry> entries = new TreeMap<>();
        map.encoded()
                .forEach(
                        (key, bytes) -> {
                            Long number = Longs.tryParse(key);
                            if (number == null) {
                                return;
                            }
                            try {
                                entries.put(number, Format.decode(bytes, LogEntry.class));
                            } catch (UnavailableException e) {
                                if (!expendable) {
                                    throw e;
                                }
                                // It may have erased or replaced any record before it.
                                LOG.warn(
                                        "Entry {} of a log is passed over, with all before it: {}",
                                        key,
                                        e.getMessage());
                                entries.put(
                                        number,
                                        ImmutableLogEntry.builder()
                                                .writer(key)
                                                .floor(number + 1)
                                                .build());
                            }
                        });
        return entries;
    }

    private void replay(NavigableMap<Long, LogEntry> entries) {
        floor = entries.values().stream().mapToLong(LogEntry::floor).max().orElse(0);
        Deque<Long> fences = new ArrayDeque<>();
        Set<String> writers = new HashSet<>();
        entries.forEach(
                (number, entry) -> {
                    if (writers.add(entry.writer())) {
                        fences.add(number);
                    } else {
                        (number < floor ? obsolete : live).add(number);
                    }
                    if (number >= floor) {
                        apply(entry);
                    }
                });
        while (fences.size() > FENCES_KEPT && fences.getFirst() < floor) {
            obsolete.add(fences.remove());
        }
    }

    public long term() {
        return term;
    }

    public Map<String, String> records() {
        return Collections.unmodifiableMap(records);
    }

    /** Whether a write has failed. It may yet have been stored, so the log takes no other. */
    public boolean hasFailed() {
        return failed;
    }

    /**
     * Stores records, or with no value erases them, all or none.
     *
     * @throws UnavailableException if a later term has begun, or the storage did not answer
     */
    public void append(Map<String, Optional<String>> changes) {
        ImmutableLogEntry.Builder entry = entry();
        changes.forEach(
                (key, value) ->
                        value.ifPresentOrElse(
                                text -> entry.putPut(key, text), () -> entry.addErased(key)));
        apply(write(entry.build()));
        compactIfLong();
    }

    private void compactIfLong() {
        if (next - floor <= SLACK + Math.max(compactedSize, records.size() / RECORDS_PER_ENTRY)) {
            return;
        }
        long start = next;
        List<Map<String, String>> parts = parts(records, String::length);
        parts.forEach(part -> write(entry().put(part).build()));
        compactedSize = parts.size();
        floor = start;
        write(entry().build());
        while (live.getFirst() < floor) {
            obsolete.add(live.remove());
        }
    }

    /** Divides records into parts that each fit in one entry. */
    static <V> List<Map<String, V>> parts(Map<String, V> records, ToIntFunction<V> length) {
        List<Map<String, V>> parts = new ArrayList<>();
        Map<String, V> part = new HashMap<>();
        long text = 0;
        for (Map.Entry<String, V> record : records.entrySet()) {
            int more = length.applyAsInt(record.getValue());
            if (parts.isEmpty()
                    || part.size() == RECORDS_PER_ENTRY
                    || text + more > TEXT_PER_ENTRY) {
                part = new HashMap<>();
                parts.add(part);
                text = 0;
            }
            part.put(record.getKey(), record.getValue());
            text += more;
        }
        return parts;
    }

    /** Deletes the entries that compaction has replaced. Any one thread may call it. */
    public void deleteObsolete() {
        for (Long number = obsolete.peek(); number != null; number = obsolete.peek()) {
            map.remove(number.toString());
            obsolete.remove();
        }
    }

    private LogEntry write(LogEntry entry) {
        boolean mayWrite = !failed;
        failed = true;
        if (!mayWrite || !tryPut(next, entry)) {
            throw new UnavailableException("term " + term + " is over: another node leads");
        }
        failed = false;
        live.add(next++);
        return entry;
    }

    private boolean tryPut(long number, LogEntry entry) {
        return map.putIfAbsent(Long.toString(number), entry, LogEntry.class)
                .writer()
                .equals(writer);
    }

    private ImmutableLogEntry.Builder entry() {
        return ImmutableLogEntry.builder().writer(writer).floor(floor);
    }

    private void apply(LogEntry entry) {
        records.putAll(entry.put());
        entry.erased().forEach(records::remove);
    }
}
