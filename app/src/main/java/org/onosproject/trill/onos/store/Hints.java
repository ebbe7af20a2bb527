package org.onosproject.trill.onos.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onosproject.trill.api.UnavailableException;

/** Stations and listeners. They are stored late, many to a value, since losing one only floods. */
public final class Hints {
    private static final int BUCKETS = 128;

    private final Shelf shelf;
    private final Map<String, Map<String, String>> buckets = new HashMap<>();
    private final Set<String> dirty = new LinkedHashSet<>();

    Hints(Shelf shelf) {
        this.shelf = shelf;
        shelf.all(JsonNode.class)
                .forEach(
                        (name, stored) ->
                                stored.fields()
                                        .forEachRemaining(
                                                hint ->
                                                        bucket(name)
                                                                .put(
                                                                        hint.getKey(),
                                                                        hint.getValue().asText())));
    }

    public synchronized Map<String, String> all() {
        Map<String, String> all = new HashMap<>();
        buckets.values().forEach(all::putAll);
        return all;
    }

    /** Never blocks on the storage. */
    public synchronized void change(Map<String, Optional<String>> changes) {
        changes.forEach(
                (key, value) -> {
                    String name = Integer.toString(Math.floorMod(key.hashCode(), BUCKETS));
                    value.ifPresentOrElse(
                            text -> bucket(name).put(key, text), () -> bucket(name).remove(key));
                    dirty.add(name);
                });
    }

    /** Stores what has changed. */
    public void flush() {
        for (String name : dirtyNames()) {
            try {
                shelf.put(name, take(name));
            } catch (UnavailableException e) {
                markDirty(name);
                throw e;
            }
        }
    }

    private synchronized List<String> dirtyNames() {
        return List.copyOf(dirty);
    }

    private synchronized void markDirty(String name) {
        dirty.add(name);
    }

    private synchronized Map<String, String> take(String name) {
        dirty.remove(name);
        return new HashMap<>(bucket(name));
    }

    private Map<String, String> bucket(String name) {
        return buckets.computeIfAbsent(name, absent -> new HashMap<>());
    }
}
