package org.onosproject.trill.app.store;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.Optional;
import java.util.Set;
import org.onosproject.net.intent.Key;
import org.onosproject.store.service.StorageService;

/**
 * The receipts for intents, by key. Only the node that is the master of a key writes its receipt.
 * Each call blocks.
 */
public final class IntentReceipts {
    private final JsonConsistentMap map;

    public IntentReceipts(StorageService storage) {
        map = JsonConsistentMap.open(storage, "intents");
    }

    public Optional<IntentReceipt> read(Key key) {
        return map.get(name(key), IntentReceipt.class);
    }

    public void write(Key key, IntentReceipt receipt) {
        map.put(name(key), receipt);
    }

    /** Removes the receipts from before a time, except those of some keys. */
    public void removeBefore(long time, Set<Key> kept) {
        Set<String> names = kept.stream().map(IntentReceipts::name).collect(toImmutableSet());
        map.encoded()
                .forEach(
                        (name, bytes) -> {
                            // It is read again, because its key may have been used meanwhile.
                            if (!names.contains(name)
                                    && Format.decode(bytes, IntentReceipt.class).time() < time
                                    && map.get(name, IntentReceipt.class)
                                            .filter(receipt -> receipt.time() < time)
                                            .isPresent()) {
                                map.remove(name);
                            }
                        });
    }

    /** The hash covers the application too, and is short whatever the key's text. */
    private static String name(Key key) {
        return Long.toHexString(key.hash());
    }
}
