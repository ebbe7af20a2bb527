package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;

/**
 * Watches the ports that tenants give by number. A switch gives a tap a new number each time it is
 * added, so such a tenant can lose its guest, or get another's.
 */
final class NumberedPorts {
    private final PortNames names;
    private final PortBindings bindings;
    private final StateSerializer serializer;
    private final Map<DeviceId, Map<ConnectPoint, NumberedPortRecord>> records = new HashMap<>();

    /** The effective settings under which the records were last brought up to date. */
    private Map<ConnectPoint, PortConfig> seen = Map.of();

    NumberedPorts(PortNames names, PortBindings bindings, StateSerializer serializer) {
        this.names = names;
        this.bindings = bindings;
        this.serializer = serializer;
    }

    void restore(List<NumberedPortRecord> stored) {
        stored.forEach(record -> of(record.port().deviceId()).put(record.port(), record));
        seen = Map.of();
        configured();
    }

    private Map<ConnectPoint, NumberedPortRecord> of(DeviceId device) {
        return records.computeIfAbsent(device, absent -> new HashMap<>());
    }

    private Optional<NumberedPortRecord> at(ConnectPoint port) {
        return Optional.ofNullable(records.getOrDefault(port.deviceId(), Map.of()).get(port));
    }

    List<NumberedPortRecord> records() {
        return records.values().stream()
                .flatMap(each -> each.values().stream())
                .collect(toImmutableList());
    }

    /** Call it when the bindings have taken a new configuration. */
    @SuppressWarnings(
            "ReferenceEquality") // A port whose endpoints have not changed keeps its object.
    void configured() {
        Map<ConnectPoint, PortConfig> ports = bindings.effective().ports();
        Stream.concat(
                        records().stream().map(NumberedPortRecord::port),
                        ports.keySet().stream().filter(names::isListed))
                .distinct()
                .filter(port -> !ports.containsKey(port) || ports.get(port) != seen.get(port))
                .forEach(this::update);
        seen = ports;
    }

    /** Call it when these ports of a switch have come, gone or changed their names. */
    void listed(DeviceId device, Set<ConnectPoint> changed) {
        Set<ConnectPoint> ports = new HashSet<>(changed);
        // The interface of a port that is missing may have returned under another number.
        of(device).keySet().stream().filter(port -> !names.isListed(port)).forEach(ports::add);
        ports.forEach(this::update);
    }

    /** The watch starts anew when none of the port's tenants is left. */
    private void update(ConnectPoint port) {
        Set<Label> labels = bindings.labelsByNumber(port);
        Optional<NumberedPortRecord> next =
                at(port).filter(old -> !Collections.disjoint(old.labels(), labels))
                        .<NumberedPortRecord>map(
                                old ->
                                        ImmutableNumberedPortRecord.of(
                                                port, old.name(), labels, change(old)))
                        .or(
                                () ->
                                        names.name(port)
                                                .filter(name -> !labels.isEmpty())
                                                .map(
                                                        name ->
                                                                ImmutableNumberedPortRecord.of(
                                                                        port, name, labels, null)));
        of(port.deviceId()).compute(port, (key, old) -> next.orElse(null));
        serializer.numbered(port, next);
    }

    private @Nullable String change(NumberedPortRecord record) {
        ConnectPoint port = record.port();
        Optional<String> present = names.name(port);
        if (present.equals(Optional.of(record.name()))) {
            return null;
        }
        List<String> changes = new ArrayList<>();
        present.ifPresent(name -> changes.add("the number has passed to " + name));
        names.named(port.deviceId(), record.name()).stream()
                .min(Endpoint.PORT_ORDER)
                .ifPresent(
                        other ->
                                changes.add(
                                        record.name()
                                                + " has returned as "
                                                + TrillJson.text(other)));
        return changes.isEmpty() ? record.change() : String.join(", and ", changes);
    }

    boolean isRenamed(ConnectPoint port) {
        return at(port).filter(record -> record.change() != null).isPresent();
    }

    /** The operator has said that the number is right, whichever interface has it. */
    void dismiss(ConnectPoint port) {
        if (isRenamed(port)) {
            of(port.deviceId()).remove(port);
            update(port);
        }
    }

    List<Problem> problems() {
        return records().stream()
                .filter(record -> record.change() != null)
                .sorted(comparing(NumberedPortRecord::port, Endpoint.PORT_ORDER))
                .map(
                        record ->
                                ProblemCode.PORT_RENAMED.at(
                                        TrillJson.text(record.port()),
                                        "a tenant has the port by number. It was "
                                                + record.name()
                                                + ", but "
                                                + record.change()))
                .collect(toImmutableList());
    }
}
