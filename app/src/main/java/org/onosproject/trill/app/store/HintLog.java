package org.onosproject.trill.app.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.onosproject.trill.api.UnavailableException;
import org.slf4j.LoggerFactory;

/**
 * Stations and listeners. No update waits for them and damaged ones are dropped, since losing one
 * only floods. They have a log of their own, so that a batch costs one write, delays no gate, and
 * cannot come from a leader that has been deposed.
 */
public final class HintLog {
    private final RecordLog log;

    private HintLog(RecordLog log) {
        this.log = log;
    }

    /** Takes the log over, and moves into it the buckets in which the first release kept hints. */
    static HintLog claim(JsonConsistentMap map, JsonConsistentMap buckets) {
        HintLog hints = new HintLog(RecordLog.claim(map, true));
        Map<String, byte[]> found = buckets.encoded();
        Map<String, Optional<String>> moved = new HashMap<>();
        found.forEach(
                (name, bytes) -> {
                    try {
                        Format.decode(bytes, JsonNode.class)
                                .fields()
                                .forEachRemaining(
                                        hint ->
                                                moved.put(
                                                        hint.getKey(),
                                                        Optional.of(hint.getValue().asText())));
                    } catch (UnavailableException e) {
                        LoggerFactory.getLogger(HintLog.class)
                                .warn("The hints in {} are dropped: {}", name, e.getMessage());
                    }
                });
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
