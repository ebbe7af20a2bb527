package org.onosproject.trill.api.config;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;

/**
 * The ports that carry trunks now. A tenant's endpoint on one would end the trunk, so it is
 * refused.
 */
public final class TrunkPorts {
    public static final TrunkPorts NONE = new TrunkPorts(Map.of());

    private final Map<ConnectPoint, String> names;

    /** Each port's number, under its number and under its name. */
    private final Map<ConnectPoint, ConnectPoint> numbers = new HashMap<>();

    /** Takes the name of each port, or {@link PortSelector#NO_NAME}. */
    public TrunkPorts(Map<ConnectPoint, String> names) {
        this.names = ImmutableSortedMap.copyOf(names, Endpoint.PORT_ORDER);
        names.forEach(
                (port, name) -> {
                    numbers.put(port, port);
                    numbers.put(
                            new ConnectPoint(
                                    port.deviceId(), PortSelector.named(name).toPortNumber()),
                            port);
                });
    }

    /**
     * Why an endpoint cannot have these ports. An entry that names a port's mode says what the
     * operator wants there.
     */
    Optional<String> conflict(ConnectPoint selector, DecodedDocument document) {
        return meant(selector, document.switches)
                .filter(
                        port ->
                                document.ports.matching(port, name(port)).stream()
                                        .limit(1)
                                        .noneMatch(entry -> entry.value.namesMode))
                .findFirst()
                .map(
                        port ->
                                TrillJson.text(port)
                                        + " carries a trunk, which the endpoint would end; if that is meant, first give the port the mode access");
    }

    private Stream<ConnectPoint> meant(ConnectPoint selector, SwitchNames switches) {
        if (!PortSelector.isPlural(selector)) {
            return Stream.ofNullable(numbers.get(selector));
        }
        PortSelector ports = PortSelector.of(selector.port());
        return names.keySet().stream()
                .filter(
                        port ->
                                switches.covers(selector.deviceId(), port.deviceId())
                                        && ports.matches(port.port(), name(port)));
    }

    private String name(ConnectPoint port) {
        return requireNonNull(names.get(port));
    }
}
