package org.onosproject.trill.app.sim;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.onosproject.store.service.AsyncConsistentMap;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.ConsistentMapBuilder;
import org.onosproject.store.service.MapEventListener;
import org.onosproject.store.service.StorageService;
import org.onosproject.store.service.Versioned;
import org.onosproject.trill.app.store.Stores;

/** ONOS's consistent maps, in memory, for several nodes to share. */
public final class FakeStorage {
    /** By the map's name, without the application's prefix. */
    public final Map<String, Map<String, Versioned<byte[]>>> maps = new TreeMap<>();

    private final ListMultimap<String, MapEventListener<String, byte[]>> listeners =
            ArrayListMultimap.create();
    private final List<FakeMap> opened = new ArrayList<>();
    private long version;

    /** The clock and the threads of the stores that {@link #open} gives. */
    public final Simulation time = new Simulation();

    public Stores open() {
        return open(call -> {});
    }

    /** The hook runs before each call, and is given such text as "records putIfAbsent 7". */
    public Stores open(Consumer<String> beforeEachCall) {
        return new Stores(service(beforeEachCall), time.newThreads());
    }

    /** Writes behind the application's back. */
    public void overwrite(String map, String key, byte[] value) {
        maps.get(map).put(key, new Versioned<>(value, ++version));
    }

    /**
     * Each node's reads now go to a storage node that is cut off from the others, and has nothing
     * later. As in Atomix, that lasts for a key until the node sends a command for it.
     */
    public void answerReadsFromTheStateOfNow() {
        opened.forEach(FakeMap::lag);
    }

    StorageService service(Consumer<String> beforeEachCall) {
        return Reflection.newProxy(
                StorageService.class,
                (proxy, method, arguments) ->
                        new ConsistentMapBuilder<String, byte[]>() {
                            @Override
                            @SuppressWarnings("unchecked")
                            public ConsistentMap<String, byte[]> build() {
                                return Fakes.of(
                                        ConsistentMap.class,
                                        new FakeMap(name().replace("trill-", ""), beforeEachCall));
                            }

                            @Override
                            public AsyncConsistentMap<String, byte[]> buildAsyncMap() {
                                throw new UnsupportedOperationException();
                            }
                        });
    }

    /** The methods are those of {@link ConsistentMap}, with their types erased. */
    public final class FakeMap {
        private final String name;
        private final Consumer<String> hook;
        private final Map<String, Versioned<byte[]>> map;

        private final Set<Object> caughtUp = new HashSet<>();
        private Map<String, Versioned<byte[]>> lagging;

        FakeMap(String name, Consumer<String> hook) {
            this.name = name;
            this.hook = hook;
            map = maps.computeIfAbsent(name, absent -> new TreeMap<>());
            lagging = map;
            opened.add(this);
        }

        private void lag() {
            lagging = new TreeMap<>(map);
            caughtUp.clear();
        }

        private Versioned<byte[]> begin(String method, Object key) {
            hook.accept(name + " " + method + " " + key);
            if (!method.equals("get")) {
                caughtUp.add(key);
            }
            return (caughtUp.contains(key) ? map : lagging).get(key.toString());
        }

        private void store(Object key, Object value) {
            overwrite(name, (String) key, (byte[]) value);
            listeners.get(name).forEach(listener -> listener.event(null));
        }

        public Set<Map.Entry<String, Versioned<byte[]>>> entrySet() {
            begin("entrySet", "");
            return new TreeMap<>(map).entrySet();
        }

        public Set<String> keySet() {
            begin("keySet", "");
            return Set.copyOf(map.keySet());
        }

        public Versioned<byte[]> get(Object key) {
            return begin("get", key);
        }

        public Versioned<byte[]> put(Object key, Object value) {
            Versioned<byte[]> old = begin("put", key);
            store(key, value);
            return old;
        }

        public Versioned<byte[]> putIfAbsent(Object key, Object value) {
            Versioned<byte[]> old = begin("putIfAbsent", key);
            if (old == null) {
                store(key, value);
            }
            return old;
        }

        public boolean replace(Object key, long oldVersion, Object value) {
            boolean unchanged = begin("replace", key).version() == oldVersion;
            if (unchanged) {
                store(key, value);
            }
            return unchanged;
        }

        public Versioned<byte[]> remove(Object key) {
            begin("remove", key);
            return map.remove(key.toString());
        }

        public boolean remove(Object key, long oldVersion) {
            Versioned<byte[]> old = begin("removeVersion", key);
            return old != null && old.version() == oldVersion && map.remove(key.toString(), old);
        }

        public void addListener(MapEventListener<String, byte[]> listener) {
            listeners.put(name, listener);
        }
    }
}
