package org.onosproject.trill.app.store;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingInt;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.CampusKeys;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.ConflictException;

/**
 * The keys that authenticate IS-IS PDUs. They share one value, so that their bound holds for
 * writers on several nodes. Each call blocks.
 */
public final class IsisKeyStore {
    private static final String KEYS = "keys";

    private final JsonConsistentMap map;

    IsisKeyStore(JsonConsistentMap map) {
        this.map = map;
    }

    /** In the order of their IDs. */
    public ImmutableList<IsisKey> read() {
        return map.get(KEYS, ArrayNode.class).map(IsisKeyStore::decode).orElse(ImmutableList.of());
    }

    /**
     * Gives the key that had the ID before.
     *
     * @throws ConflictException if there is no room for another key
     */
    public Optional<IsisKey> put(IsisKey key) {
        return replace(key.id(), key);
    }

    /** Gives the key that had the ID. */
    public Optional<IsisKey> remove(int id) {
        return replace(id, null);
    }

    private Optional<IsisKey> replace(int id, @Nullable IsisKey next) {
        AtomicReference<IsisKey> before = new AtomicReference<>();
        map.update(
                KEYS,
                ArrayNode.class,
                Format.JSON.createArrayNode(),
                stored -> {
                    List<IsisKey> keys = new ArrayList<>(decode(stored));
                    before.set(keys.stream().filter(key -> key.id() == id).findAny().orElse(null));
                    keys.removeIf(key -> key.id() == id);
                    if (next != null) {
                        checkRoom(keys);
                        keys.add(next);
                    }
                    return encode(keys);
                });
        return Optional.ofNullable(before.get());
    }

    private static void checkRoom(List<IsisKey> others) {
        if (others.size() >= CampusKeys.MAX_KEYS) {
            throw new ConflictException(
                    CampusKeys.MAX_KEYS + " IS-IS keys are stored already; remove one first");
        }
    }

    /** Gives what ends the subscription. The listener must not block. */
    public Runnable listen(Runnable listener) {
        return map.listen(listener);
    }

    private static ArrayNode encode(List<IsisKey> keys) {
        ArrayNode stored = Format.JSON.createArrayNode();
        for (IsisKey key : ImmutableList.sortedCopyOf(comparingInt(IsisKey::id), keys)) {
            stored.addObject()
                    .put("id", key.id())
                    .put("algorithm", key.algorithm().name())
                    .put("secret", Base64.getEncoder().encodeToString(key.secret()));
        }
        return stored;
    }

    private static ImmutableList<IsisKey> decode(ArrayNode stored) {
        try {
            return ImmutableList.copyOf(stored).stream()
                    .map(
                            key ->
                                    IsisKey.of(
                                            key.path("id").asInt(-1),
                                            IsisKey.Algorithm.valueOf(
                                                    key.path("algorithm").asText()),
                                            Base64.getDecoder()
                                                    .decode(key.path("secret").asText())))
                    .collect(toImmutableList());
        } catch (IllegalArgumentException e) {
            throw new UnavailableException("the stored IS-IS keys are damaged", e);
        }
    }
}
