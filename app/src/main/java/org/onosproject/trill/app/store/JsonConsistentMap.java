package org.onosproject.trill.app.store;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.MapEventListener;
import org.onosproject.store.service.Serializer;
import org.onosproject.store.service.StorageException;
import org.onosproject.store.service.StorageService;
import org.onosproject.store.service.Versioned;
import org.onosproject.trill.api.UnavailableException;

/**
 * One of ONOS's consistent maps, with values in our {@link Format}. Each call blocks. A read has
 * every write that was acknowledged before it, unless its comment says otherwise.
 */
public final class JsonConsistentMap {
    /** Versions are indexes of the Raft log, so no value has this one. */
    private static final long NO_VERSION = -1;

    private final ConsistentMap<String, byte[]> map;

    private JsonConsistentMap(ConsistentMap<String, byte[]> map) {
        this.map = map;
    }

    static JsonConsistentMap open(StorageService storage, String name) {
        return new JsonConsistentMap(
                storage.<String, byte[]>consistentMapBuilder()
                        .withName("trill-" + name)
                        .withSerializer(Serializer.forTypes(byte[].class))
                        .build());
    }

    <T> Optional<T> get(String key, Class<T> type) {
        return encoded(key).map(bytes -> Format.decode(bytes, type));
    }

    Optional<byte[]> encoded(String key) {
        return versioned(key).map(Versioned::value);
    }

    /**
     * Any one storage node may answer a read, even one that is cut off from the others. But it must
     * have the reader's own commands. So after this command, which changes nothing, reads in the
     * key's partition have every earlier write.
     */
    void catchUp(String key) {
        run(() -> map.remove(key, NO_VERSION));
    }

    Optional<Versioned<byte[]>> versioned(String key) {
        catchUp(key);
        return versionedOrOlder(key);
    }

    /** It costs no entry in the Raft log, and may lack the latest writes of other nodes. */
    Optional<Versioned<byte[]>> versionedOrOlder(String key) {
        return call(() -> Optional.ofNullable(map.get(key)));
    }

    Set<String> keys() {
        return ImmutableSet.copyOf(list(map::keySet));
    }

    void putEncoded(String key, byte[] bytes) {
        run(() -> map.put(key, bytes));
    }

    /** Stores a value unless the key has changed since it was read. */
    boolean replace(String key, Optional<Versioned<byte[]>> read, Object value) {
        byte[] bytes = Format.encode(value);
        return call(
                () ->
                        read.isPresent()
                                ? map.replace(key, read.get().version(), bytes)
                                : map.putIfAbsent(key, bytes) == null);
    }

    /** Every value, not yet decoded. Atomix opens an iterator by a command in each partition. */
    Map<String, byte[]> encoded() {
        Map<String, byte[]> all = new HashMap<>();
        list(map::entrySet).forEach(entry -> all.put(entry.getKey(), entry.getValue().value()));
        return all;
    }

    void put(String key, Object value) {
        putEncoded(key, Format.encode(value));
    }

    /** Gives what the key now holds. It goes through the Raft log, so that is never out of date. */
    <T> T putIfAbsent(String key, T value, Class<T> type) {
        return decode(
                        call(() -> Optional.ofNullable(map.putIfAbsent(key, Format.encode(value)))),
                        type)
                .orElse(value);
    }

    /** Compare-and-set, repeated until no other writer gets in between. */
    <T> T update(String key, Class<T> type, T initial, UnaryOperator<T> change) {
        while (true) {
            Optional<Versioned<byte[]>> stored = versioned(key);
            T present = decode(stored, type).orElse(initial);
            T next = change.apply(present);
            if (next.equals(present)) {
                return present;
            }
            if (replace(key, stored, next)) {
                return next;
            }
        }
    }

    void remove(String key) {
        run(() -> map.remove(key));
    }

    /** Gives what ends the subscription. The listener must not block. */
    Runnable listen(Runnable listener) {
        MapEventListener<String, byte[]> adapter = event -> listener.run();
        run(() -> map.addListener(adapter));
        return () -> run(() -> map.removeListener(adapter));
    }

    private static <T> Optional<T> decode(Optional<Versioned<byte[]>> stored, Class<T> type) {
        return stored.map(value -> Format.decode(value.value(), type));
    }

    private static void run(Runnable operation) {
        call(
                () -> {
                    operation.run();
                    return true;
                });
    }

    private static <T> T call(Supplier<T> operation) {
        try {
            return operation.get();
        } catch (StorageException e) {
            throw unavailable(e);
        }
    }

    /** ONOS hands out Atomix's own iterators, whose failures are of no class of ONOS's API. */
    private static <T> List<T> list(Supplier<Set<T>> view) {
        try {
            return ImmutableList.copyOf(view.get().iterator());
        } catch (RuntimeException e) {
            throw unavailable(e);
        }
    }

    private static UnavailableException unavailable(RuntimeException cause) {
        return new UnavailableException("the cluster's storage did not answer: " + cause, cause);
    }
}
