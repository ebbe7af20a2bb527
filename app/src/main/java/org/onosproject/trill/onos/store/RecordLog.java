package org.onosproject.trill.onos.store;

import com.fasterxml.jackson.databind.JsonNode;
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

/**
 * The records of the campus, as a log that only the newest leader can extend.
 *
 * <p>Each entry is put, if absent, at the number after the last. A leader starts its term with an
 * entry of its own, which takes the very place where its predecessor would write next. So a batch
 * of records costs one write, is atomic, and either reaches the successor or fails. The number of
 * that first entry is the term.
 */
public final class RecordLog {
    private static final String TERM = "term";

    /** The log is written anew once it has this many entries more than that would take. */
    static final int SLACK = 256;

    private static final int RECORDS_PER_ENTRY = 2000;

    /** In characters. Compressed, they are well within the 1 MiB that the storage takes. */
    static final int TEXT_PER_ENTRY = 1_000_000;

    /** So many first entries of terms outlast compaction, to stop leaders that wake late. */
    private static final int FENCES_KEPT = 64;

    private final Shelf shelf;
    private final String writer = UUID.randomUUID().toString();
    private final Map<String, String> records = new ConcurrentHashMap<>();
    private final Queue<Long> obsolete = new ConcurrentLinkedQueue<>();
    private final Deque<Long> live = new ArrayDeque<>();
    private long term;
    private long next;
    private long floor;
    private int compactedSize;

    private RecordLog(Shelf shelf) {
        this.shelf = shelf;
    }

    static RecordLog claim(Shelf shelf) {
        RecordLog log = new RecordLog(shelf);
        NavigableMap<Long, LogEntry> entries = log.read();
        // The reading is not atomic. But once our entry is the last, all before it are final.
        do {
            log.term = entries.isEmpty() ? 1 : entries.lastKey() + 1;
            log.floor = entries.isEmpty() ? 0 : entries.lastEntry().getValue().floor();
            log.tryPut(log.term, log.entry().build());
            entries = log.read();
        } while (entries.isEmpty()
                || !entries.lastEntry().getValue().writer().equals(log.writer)
                || entries.lastKey() != log.term);
        log.next = log.term + 1;
        log.replay(entries);
        shelf.update(TERM, Long.class, 0L, stored -> Math.max(stored, log.term));
        return log;
    }

    static long currentTerm(Shelf shelf) {
        return shelf.putIfAbsent(TERM, 0L, Long.class);
    }

    private NavigableMap<Long, LogEntry> read() {
        NavigableMap<Long, LogEntry> entries = new TreeMap<>();
        shelf.all(JsonNode.class)
                .forEach(
                        (key, value) -> {
                            if (!key.equals(TERM)) {
                                entries.put(
                                        Long.parseLong(key),
                                        Format.JSON.convertValue(value, LogEntry.class));
                            }
                        });
        return entries;
    }

    private void replay(NavigableMap<Long, LogEntry> entries) {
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

    /**
     * Stores records, or with no value erases them, all or none.
     *
     * @throws UnavailableException if a later term has begun, or the storage did not answer. The
     *     log must not be used again.
     */
    public void append(Map<String, Optional<String>> changes) {
        ImmutableLogEntry.Builder entry = entry();
        changes.forEach(
                (key, value) ->
                        value.ifPresentOrElse(
                                text -> entry.putPut(key, text), () -> entry.addErased(key)));
        apply(write(entry.build()));
        if (live.size() > SLACK + Math.max(compactedSize, records.size() / RECORDS_PER_ENTRY)) {
            compact();
        }
    }

    private void compact() {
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
            shelf.remove(number.toString());
            obsolete.remove();
        }
    }

    private LogEntry write(LogEntry entry) {
        if (!tryPut(next, entry)) {
            throw new UnavailableException("term " + term + " is over: another node leads");
        }
        live.add(next++);
        return entry;
    }

    private boolean tryPut(long number, LogEntry entry) {
        return shelf.putIfAbsent(Long.toString(number), entry, LogEntry.class)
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
