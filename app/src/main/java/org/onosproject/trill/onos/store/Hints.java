package org.onosproject.trill.onos.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Stations and listeners. No update waits for them, since losing one only floods. They have a log
 * of their own, so that a batch costs one write, delays no gate, and cannot come from a leader that
 * has been deposed.
 */
public final class Hints {
    private final RecordLog log;

    private Hints(RecordLog log) {
        this.log = log;
    }

    /** Takes the log over, and moves into it the buckets in which the first release kept hints. */
    static Hints claim(Shelf shelf, Shelf buckets) {
        Hints hints = new Hints(RecordLog.claim(shelf));
        Map<String, JsonNode> found = buckets.all(JsonNode.class);
        Map<String, Optional<String>> moved = new HashMap<>();
        for (JsonNode bucket : found.values()) {
            bucket.fieldNames()
                    .forEachRemaining(key -> moved.put(key, Optional.of(bucket.get(key).asText())));
        }
        hints.store(moved);
        found.keySet().forEach(buckets::remove);
        return hints;
    }

    public Map<String, String> all() {
        return new HashMap<>(log.records());
    }

    /**
     * Blocks and fails as {@link RecordLog#append} does, but takes any number of changes. A hint
     * that is too long for the storage is erased.
     */
    public void store(Map<String, Optional<String>> changes) {
        Map<String, Optional<String>> fitting =
                Maps.transformValues(
                        changes,
                        hint -> hint.filter(text -> text.length() <= RecordLog.TEXT_PER_ENTRY));
        RecordLog.parts(fitting, hint -> hint.orElse("").length()).forEach(log::append);
    }

    public void deleteObsolete() {
        log.deleteObsolete();
    }
}
