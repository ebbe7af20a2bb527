package org.onosproject.trill.api.config;

import com.google.common.collect.LinkedListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;

/** Values that are filed under ports' numbers, names, ranges and patterns. */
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
    private final ListMultimap<ConnectPoint, Item<V>> single = LinkedListMultimap.create();
    private final List<Item<V>> plural = new ArrayList<>();

    PortIndex(SwitchNames switches) {
        this.switches = switches;
    }

    /** The key gives its switch by ID or by a pattern. */
    void put(ConnectPoint key, V value) {
        Item<V> item = new Item<>(key, value);
        if (PortSelector.isPlural(key)) {
            plural.add(item);
        } else {
            single.put(key, item);
        }
    }

    Stream<Item<V>> all() {
        return Stream.concat(single.values().stream(), plural.stream());
    }

    /** The items for a port of a switch. */
    List<Item<V>> matching(ConnectPoint port, String name) {
        List<Item<V>> found = new ArrayList<>(single.get(port));
        if (!name.equals(PortSelector.NO_NAME)) {
            found.addAll(
                    single.get(
                            new ConnectPoint(
                                    port.deviceId(), PortSelector.named(name).toPortNumber())));
        }
        plural.stream()
                .filter(item -> switches.covers(item.key.deviceId(), port.deviceId()))
                .filter(item -> item.selector.matches(port.port(), name))
                .forEach(found::add);
        return found;
    }

    /** The items that are for every port of the key. */
    Stream<Item<V>> covering(ConnectPoint key) {
        PortSelector selector = PortSelector.of(key.port());
        return Stream.concat(single.get(key).stream(), plural.stream())
                .filter(item -> switches.covers(item.key.deviceId(), key.deviceId()))
                .filter(item -> item.selector.covers(selector));
    }

    /** The items that are known to be for some port of the key. */
    Stream<Item<V>> overlapping(ConnectPoint key) {
        PortSelector selector = PortSelector.of(key.port());
        return (PortSelector.isPlural(key)
                        ? all()
                        : Stream.concat(single.get(key).stream(), plural.stream()))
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
