package org.onosproject.trill.onos.store;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.Versioned;
import org.onosproject.trill.onos.cluster.Proxies;

/** Stores whose maps are in memory, for several nodes to share. */
public final class MemoryStores {
    final Map<String, Map<String, Versioned<byte[]>>> maps = new TreeMap<>();
    private long version;

    public Stores open() {
        return open(() -> {});
    }

    public Stores open(Runnable beforeEachCall) {
        return new Stores(
                name ->
                        new Shelf(
                                consistent(
                                        maps.computeIfAbsent(name, absent -> new TreeMap<>()),
                                        beforeEachCall)));
    }

    @SuppressWarnings("unchecked")
    private ConsistentMap<String, byte[]> consistent(
            Map<String, Versioned<byte[]>> map, Runnable beforeEachCall) {
        return Proxies.of(
                ConsistentMap.class,
                (method, arguments) -> {
                    beforeEachCall.run();
                    if (method.getName().equals("entrySet")) {
                        return new HashMap<>(map).entrySet();
                    }
                    String key = (String) arguments[0];
                    Supplier<Versioned<byte[]>> value =
                            () ->
                                    new Versioned<>(
                                            (byte[]) arguments[arguments.length - 1], ++version);
                    switch (method.getName()) {
                        case "get":
                            return map.get(key);
                        case "put":
                            return map.put(key, value.get());
                        case "putIfAbsent":
                            return map.putIfAbsent(key, value.get());
                        case "replace":
                            return map.get(key).version() == (long) arguments[1]
                                    && map.put(key, value.get()) != null;
                        case "remove":
                            return map.remove(key);
                        default:
                            throw new UnsupportedOperationException(method.getName());
                    }
                });
    }
}
