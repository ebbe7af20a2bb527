package org.onosproject.trill.api.config;

import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/**
 * Values that are filed under ports' numbers, names, ranges and patterns, one under each. It is
 * immutable, and a changed copy shares all the rest with it.
 */
final class PortIndex<V> {
    /** A value, with the ports that it is for. */
    static final class Item<V> {
        final ConnectPoint key;
        final PortSelector selector;
        final V value;

        private Item(ConnectPoint key, V value) {
            this.key = key;
            this.selector = PortSelector.of(key.port());
            this.value = value;
        }

        @Override
        public String toString() {
            return TrillJson.text(key);
        }
    }

    /** The port's part of a key counts first, and then the switch's. */
    static final Comparator<Item<?>> MOST_SPECIFIC_FIRST =
            Comparator.<Item<?>>comparingLong(item -> item.selector.breadth())
                    .thenComparing(item -> SwitchNames.isPattern(item.key.deviceId()))
                    .thenComparingInt(item -> -Glob.literals(item.key.deviceId().toString()));

    private final SwitchNames switches;
    private final PSortedMap<ConnectPoint, Item<V>> items;

    /** Those of the items whose keys are ranges or patterns. */
    private final PSortedMap<ConnectPoint, Item<V>> plural;

    PortIndex(SwitchNames switches) {
        this(switches, TreePMap.empty(Endpoint.PORT_ORDER), TreePMap.empty(Endpoint.PORT_ORDER));
    }

    private PortIndex(
            SwitchNames switches,
            PSortedMap<ConnectPoint, Item<V>> items,
            PSortedMap<ConnectPoint, Item<V>> plural) {
        this.switches = switches;
        this.items = items;
        this.plural = plural;
    }

    static <V> PortIndex<V> of(SwitchNames switches, Map<ConnectPoint, V> values) {
        PortIndex<V> index = new PortIndex<>(switches);
        for (Map.Entry<ConnectPoint, V> entry : values.entrySet()) {
            index = index.with(entry.getKey(), entry.getValue());
        }
        return index;
    }

    /** The same values, for switches that have other names. */
    PortIndex<V> under(SwitchNames names) {
        return new PortIndex<>(names, items, plural);
    }

    /** The key gives its switch by ID or by a pattern. */
    PortIndex<V> with(ConnectPoint key, V value) {
        Item<V> item = new Item<>(key, value);
        return new PortIndex<>(
                switches,
                items.plus(key, item),
                PortSelector.isPlural(key) ? plural.plus(key, item) : plural);
    }

    PortIndex<V> without(ConnectPoint key) {
        return new PortIndex<>(switches, items.minus(key), plural.minus(key));
    }

    Optional<V> get(ConnectPoint key) {
        return Optional.ofNullable(items.get(key)).map(item -> item.value);
    }

    Stream<ConnectPoint> keys() {
        return all().map(item -> item.key);
    }

    int size() {
        return items.size();
    }

    int rangesAndPatterns() {
        return plural.size();
    }

    /** The keys under which the two differ. It passes quickly over the values that they share. */
    Set<ConnectPoint> differences(PortIndex<V> other) {
        Set<ConnectPoint> keys = new HashSet<>();
        if (items == other.items) {
            return keys;
        }
        PeekingIterator<Item<V>> ours = Iterators.peekingIterator(items.values().iterator());
        PeekingIterator<Item<V>> theirs =
                Iterators.peekingIterator(other.items.values().iterator());
        while (ours.hasNext() && theirs.hasNext()) {
            int order = Endpoint.PORT_ORDER.compare(ours.peek().key, theirs.peek().key);
            Item<V> item = order <= 0 ? ours.next() : theirs.next();
            if (order != 0 || !Objects.equals(item.value, theirs.next().value)) {
                keys.add(item.key);
            }
        }
        Iterators.concat(ours, theirs).forEachRemaining(item -> keys.add(item.key));
        return keys;
    }

    /** The item of a number or a name. */
    private Stream<Item<V>> single(ConnectPoint key) {
        return Stream.ofNullable(plural.containsKey(key) ? null : items.get(key));
    }

    Stream<Item<V>> all() {
        return items.values().stream();
    }

    /** The items for a port of a switch. */
    List<Item<V>> matching(ConnectPoint port, String name) {
        List<Item<V>> found = new ArrayList<>();
        single(port).forEach(found::add);
        if (!name.equals(PortSelector.NO_NAME)) {
            single(new ConnectPoint(port.deviceId(), PortSelector.named(name).toPortNumber()))
                    .forEach(found::add);
        }
        plural.values().stream()
                .filter(item -> switches.covers(item.key.deviceId(), port.deviceId()))
                .filter(item -> item.selector.matches(port.port(), name))
                .forEach(found::add);
        return found;
    }

    /** The items that are for every port of the key. */
    Stream<Item<V>> covering(ConnectPoint key) {
        PortSelector selector = PortSelector.of(key.port());
        return Stream.concat(single(key), plural.values().stream())
                .filter(item -> switches.covers(item.key.deviceId(), key.deviceId()))
                .filter(item -> item.selector.covers(selector));
    }

    /** The items that are known to be for some port of the key. */
    Stream<Item<V>> overlapping(ConnectPoint key) {
        PortSelector selector = PortSelector.of(key.port());
        return (PortSelector.isPlural(key)
                        ? all()
                        : Stream.concat(single(key), plural.values().stream()))
                .filter(item -> switches.overlap(item.key.deviceId(), key.deviceId()))
                .filter(item -> item.selector.overlaps(selector));
    }

    /** The items that can turn out to be for some port of the key. */
    Stream<Item<V>> possiblyOverlapping(ConnectPoint key) {
        PortSelector selector = PortSelector.of(key.port());
        return all().filter(item -> switches.overlap(item.key.deviceId(), key.deviceId()))
                .filter(item -> item.selector.mayOverlap(selector));
    }
}
