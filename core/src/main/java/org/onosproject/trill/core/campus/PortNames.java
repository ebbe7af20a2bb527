package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.core.link.PortRecord;

/** The names that the switches have given their ports, whether those are up or not. */
final class PortNames {
    private final StateSerializer serializer;
    private final Map<DeviceId, Map<PortNumber, String>> listed = new LinkedHashMap<>();

    /** The listed ports, under their symbolic names. Several of a switch can have one name. */
    private final SetMultimap<ConnectPoint, ConnectPoint> byName = HashMultimap.create();

    /** A deleted port keeps its name, and so its settings, until nothing depends on them. */
    private final Map<ConnectPoint, String> deleted = new LinkedHashMap<>();

    PortNames(StateSerializer serializer) {
        this.serializer = serializer;
    }

    /** The ports of the records that have no name were stored by a release that kept none. */
    void restore(List<PortNameRecord> names, List<PortRecord> ports) {
        for (PortNameRecord record : names) {
            if (record.deleted()) {
                deleted.put(record.port(), record.name());
            } else {
                add(record.port(), record.name());
            }
        }
        ports.stream()
                .map(PortRecord::port)
                .filter(port -> !isKnown(port))
                .forEach(port -> add(port, PortSelector.NO_NAME));
    }

    List<PortNameRecord> records() {
        return known().flatMap(port -> record(port).stream()).collect(toImmutableList());
    }

    private Optional<PortNameRecord> record(ConnectPoint port) {
        return isKnown(port)
                ? Optional.of(ImmutablePortNameRecord.of(port, lastName(port), !isListed(port)))
                : Optional.empty();
    }

    private Map<PortNumber, String> of(DeviceId device) {
        return listed.getOrDefault(device, Map.of());
    }

    private Stream<ConnectPoint> portsOf(DeviceId device) {
        return of(device).keySet().stream().map(number -> new ConnectPoint(device, number));
    }

    /** The ports that are listed, and the deleted ones that are not yet forgotten. */
    Stream<ConnectPoint> known() {
        return Stream.concat(
                listed.keySet().stream().flatMap(this::portsOf), deleted.keySet().stream());
    }

    boolean isListed(ConnectPoint port) {
        return of(port.deviceId()).containsKey(port.port());
    }

    boolean isKnown(ConnectPoint port) {
        return isListed(port) || deleted.containsKey(port);
    }

    /** The name of a listed port. */
    Optional<String> name(ConnectPoint port) {
        return Optional.ofNullable(of(port.deviceId()).get(port.port()))
                .filter(name -> !name.equals(PortSelector.NO_NAME));
    }

    /** The name that a port has or had, or {@link PortSelector#NO_NAME}. */
    String lastName(ConnectPoint port) {
        return name(port).orElseGet(() -> deleted.getOrDefault(port, PortSelector.NO_NAME));
    }

    /** The listed ports of a switch that have this name. */
    Set<ConnectPoint> named(DeviceId device, String name) {
        return byName.get(key(device, name));
    }

    private static ConnectPoint key(DeviceId device, String name) {
        return new ConnectPoint(device, PortSelector.named(name).toPortNumber());
    }

    /** The listed ports that a symbolic selector means, in order. It gives no switch by name. */
    List<ConnectPoint> find(ConnectPoint selector, SwitchNames switches) {
        Stream<ConnectPoint> found =
                PortSelector.isPlural(selector)
                        ? matching(
                                selector,
                                switches,
                                listed.keySet().stream()
                                        .filter(
                                                device ->
                                                        switches.covers(
                                                                selector.deviceId(), device))
                                        .flatMap(this::portsOf))
                        : byName.get(selector).stream();
        return found.sorted(Endpoint.PORT_ORDER).collect(toImmutableList());
    }

    /** The same for the deleted ports. */
    List<ConnectPoint> findDeleted(ConnectPoint selector, SwitchNames switches) {
        return matching(selector, switches, deleted.keySet().stream()).collect(toImmutableList());
    }

    private Stream<ConnectPoint> matching(
            ConnectPoint selector, SwitchNames switches, Stream<ConnectPoint> ports) {
        PortSelector wanted = PortSelector.of(selector.port());
        return ports.filter(
                port ->
                        switches.covers(selector.deviceId(), port.deviceId())
                                && wanted.matches(port.port(), lastName(port)));
    }

    /** The ports of a switch whose numbers now belong to interfaces with other names. */
    List<ConnectPoint> replacedIn(DeviceId device, Map<PortNumber, String> names) {
        return portsOf(device)
                .filter(
                        port ->
                                name(port)
                                        .filter(
                                                old ->
                                                        !old.equals(
                                                                names.getOrDefault(
                                                                        port.port(), old)))
                                        .isPresent())
                .collect(toImmutableList());
    }

    /**
     * Takes all the ports of a switch. Returns those that have changed, and those that share or
     * shared a name with them.
     */
    Set<ConnectPoint> list(DeviceId device, Map<PortNumber, String> names) {
        Set<ConnectPoint> changed = new LinkedHashSet<>();
        for (PortNumber number : Sets.union(of(device).keySet(), names.keySet()).immutableCopy()) {
            ConnectPoint port = new ConnectPoint(device, number);
            String before = of(device).get(number);
            String after = names.get(number);
            if (Objects.equals(before, after)) {
                continue;
            }
            changed.add(port);
            if (before != null) {
                remove(port);
                deleted.put(port, before);
                changed.addAll(named(device, before));
            }
            if (after != null) {
                deleted.remove(port);
                add(port, after);
                changed.addAll(named(device, after));
            }
            store(port);
        }
        return changed;
    }

    /**
     * Forgets the switches that have gone and the deleted ports that are not needed, and returns
     * those ports.
     */
    Set<ConnectPoint> forget(Predicate<DeviceId> hasGone, Predicate<ConnectPoint> isNeeded) {
        for (DeviceId device : List.copyOf(Sets.filter(listed.keySet(), hasGone::test))) {
            list(device, Map.of());
            listed.remove(device);
        }
        Set<ConnectPoint> forgotten =
                deleted.keySet().stream().filter(isNeeded.negate()).collect(toImmutableSet());
        deleted.keySet().removeAll(forgotten);
        forgotten.forEach(this::store);
        return forgotten;
    }

    private void add(ConnectPoint port, String name) {
        listed.computeIfAbsent(port.deviceId(), device -> new LinkedHashMap<>())
                .put(port.port(), name);
        if (!name.equals(PortSelector.NO_NAME)) {
            byName.put(key(port.deviceId(), name), port);
        }
    }

    private void remove(ConnectPoint port) {
        byName.remove(key(port.deviceId(), lastName(port)), port);
        of(port.deviceId()).remove(port.port());
    }

    private void store(ConnectPoint port) {
        serializer.name(
                port, record(port).filter(record -> !record.name().equals(PortSelector.NO_NAME)));
    }
}
