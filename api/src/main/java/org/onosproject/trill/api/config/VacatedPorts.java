package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/**
 * The VLANs that tenants have left, by port. Each port's mark also holds a digest of the port's
 * entry in the document, and ends when the port gets another entry.
 *
 * <p>A mark is filed under the number, name, range or pattern by which the tenant had the port. The
 * mark of a range or a pattern lists those of its ports that have been configured since as
 * exceptions.
 *
 * <p>A change cannot end a mark by leaving it out, which a program that knows nothing of marks
 * would do by accident. It ends one by giving a mark without VLANs, which is never stored.
 */
final class VacatedPorts {
    private static final String NO_ENTRY = "";
    private static final Mark ENDED = new Mark(VlanSet.NONE, NO_ENTRY);

    private static final class Mark {
        final VlanSet vlans;
        final String entry;

        final Set<ConnectPoint> except = new TreeSet<>(Endpoint.PORT_ORDER);

        Mark(VlanSet vlans, String entry) {
            this(vlans, entry, Set.of());
        }

        Mark(VlanSet vlans, String entry, Collection<ConnectPoint> except) {
            this.vlans = vlans;
            this.entry = entry;
            this.except.addAll(except);
        }
    }

    private final Map<ConnectPoint, Mark> marks = new LinkedHashMap<>();

    private VacatedPorts() {}

    /**
     * Reads the marks of a configuration.
     *
     * @throws InvalidConfigException if one is damaged
     */
    static VacatedPorts of(StoredConfig stored) {
        VacatedPorts ports = new VacatedPorts();
        stored.vacated().forEach(ports::decode);
        return ports;
    }

    /** Asks that the change which stores the result ends a port's mark. */
    static StoredConfig reopen(StoredConfig stored, ConnectPoint port, SwitchNames switches) {
        VacatedPorts ports = of(stored);
        if (ports.marks.keySet().stream().anyMatch(marked -> switches.covers(marked, port))) {
            ports.marks.put(port, ENDED);
        }
        return ImmutableStoredConfig.copyOf(stored).withVacated(ports.encode());
    }

    /** The marks after a change, with its requests to end marks. */
    static VacatedPorts after(DecodedConfig before, DecodedConfig after) {
        Map<ConnectPoint, Mark> given = of(after.stored()).marks;
        Map<ConnectPoint, Mark> kept = of(before.stored()).marks;
        VacatedPorts result = new VacatedPorts();
        given.forEach(
                (port, mark) -> {
                    if (mark.vlans.isEmpty()) {
                        kept.remove(port);
                    } else {
                        result.add(port, mark, after);
                    }
                });
        kept.forEach((port, mark) -> result.add(port, mark, after));
        Maps.filterValues(given, mark -> mark.vlans.isEmpty())
                .keySet()
                .forEach(port -> result.except(port, after));
        for (Tenant tenant : before.tenantsNotIn(after)) {
            for (TenantEndpoint left : tenant.endpoints()) {
                VlanSet taken = before.ports().taken(left);
                result.add(left.port(), new Mark(taken, digest(before.entry(left.port()))), after);
            }
        }
        if (!after.hasDocumentOf(before)
                && result.marks.keySet().stream().anyMatch(PortSelector::isPlural)) {
            after.document().ports().keySet().stream()
                    .filter(port -> !digest(after.entry(port)).equals(digest(before.entry(port))))
                    .forEach(port -> result.except(port, after));
        }
        if (!after.hasDocumentOf(before) && !after.switches().hasNamesOf(before.switches())) {
            result.markRenamedSwitches(before, after);
        }
        for (Tenant tenant : after.tenantsNotIn(before)) {
            tenant.endpoints().forEach(endpoint -> result.give(endpoint, after));
        }
        given.forEach(
                (port, mark) -> {
                    if (mark.vlans.isEmpty()) {
                        result.marks.putIfAbsent(port, ENDED);
                    }
                });
        return result;
    }

    VlanSet vlans(ConnectPoint port) {
        return marks.getOrDefault(port, ENDED).vlans;
    }

    List<VacatedMark> marks() {
        List<VacatedMark> all = new ArrayList<>();
        Maps.filterValues(marks, mark -> !mark.vlans.isEmpty())
                .forEach(
                        (port, mark) ->
                                all.add(ImmutableVacatedMark.of(port, mark.vlans, mark.except)));
        return all;
    }

    /**
     * A switch that loses its name leaves the patterns that matched the name. Their ports stay
     * shut.
     */
    private void markRenamedSwitches(DecodedConfig before, DecodedConfig after) {
        List<VacatedMark> shut = new ArrayList<>(marks());
        for (Tenant tenant : before.tenants()) {
            for (TenantEndpoint at : tenant.endpoints()) {
                shut.add(ImmutableVacatedMark.of(at.port(), before.ports().taken(at), Set.of()));
            }
        }
        for (VacatedMark mark : shut) {
            DeviceId pattern = mark.ports().deviceId();
            for (DeviceId device : before.document().rbridges().keySet()) {
                if (before.switches().covers(pattern, device)
                        && !after.switches().covers(pattern, device)) {
                    ConnectPoint port = new ConnectPoint(device, mark.ports().port());
                    add(
                            port,
                            new Mark(mark.vlans(), digest(before.entry(port)), mark.except()),
                            after);
                }
            }
        }
    }

    /** Takes a port out of the marks of the ranges and patterns that include it. */
    private void except(ConnectPoint port, DecodedConfig config) {
        marks.forEach(
                (marked, mark) -> {
                    if (!marked.equals(port)
                            && PortSelector.isPlural(marked)
                            && config.switches().covers(marked, port)) {
                        mark.except.add(port);
                    }
                });
    }

    /** Drops the requests to end marks. */
    VacatedPorts inForce() {
        marks.values().removeIf(mark -> mark.vlans.isEmpty());
        return this;
    }

    Map<String, String> encode() {
        Map<String, String> encoded = new TreeMap<>();
        marks.forEach((port, mark) -> encoded.put(TrillJson.text(port), encode(mark)));
        return encoded;
    }

    private static String encode(Mark mark) {
        ObjectNode json =
                JsonNodeFactory.instance
                        .objectNode()
                        .put("vlans", mark.vlans.toString())
                        .put("entry", mark.entry);
        mark.except.forEach(port -> json.withArray("except").add(TrillJson.text(port)));
        return json.toString();
    }

    private void decode(String port, String json) {
        try {
            JsonNode mark = Documents.parse(json.getBytes(UTF_8), Documents.MAX_BYTES);
            marks.put(
                    Values.port(port),
                    new Mark(
                            VlanSet.parse(mark.required("vlans").asText()),
                            mark.required("entry").asText(),
                            Streams.stream(mark.path("except"))
                                    .map(each -> Values.port(each.asText()))
                                    .collect(toImmutableList())));
        } catch (IllegalArgumentException e) {
            throw new InvalidConfigException(
                    Field.path("vacated", port), json, "not a vacated port: " + e.getMessage());
        }
    }

    /** Adds a mark, unless the port's entry has since been added or changed. */
    private void add(ConnectPoint port, Mark mark, DecodedConfig config) {
        String entry = digest(config.entry(port));
        if (entry.equals(NO_ENTRY) || entry.equals(mark.entry)) {
            Set<ConnectPoint> except =
                    Sets.intersection(mark.except, marks.getOrDefault(port, mark).except);
            marks.put(port, new Mark(vlans(port).union(mark.vlans), entry, except));
        }
    }

    private void give(TenantEndpoint endpoint, DecodedConfig config) {
        Mark mark = marks.remove(endpoint.port());
        if (mark != null) {
            VlanSet rest = mark.vlans.minus(config.ports().taken(endpoint));
            if (!rest.isEmpty()) {
                marks.put(endpoint.port(), new Mark(rest, mark.entry, mark.except));
            }
        }
    }

    private static String digest(JsonNode entry) {
        return entry.isObject()
                ? Long.toHexString(Hashing.sha256().hashString(canonical(entry), UTF_8).asLong())
                : NO_ENTRY;
    }

    /** Another order of the keys, or quotes around a number, do not make another entry. */
    private static String canonical(JsonNode node) {
        if (node.isObject()) {
            return ImmutableSortedSet.copyOf(node.fieldNames()).stream()
                    // Only for "untagged" does null differ from leaving the key out.
                    .filter(key -> node.hasNonNull(key) || key.equals("untagged"))
                    .map(key -> key + "=" + canonical(node.get(key)))
                    .collect(Collectors.joining(";", "{", "}"));
        }
        return node.isArray()
                ? Streams.stream(node).map(VacatedPorts::canonical).collect(Collectors.joining(","))
                : node.asText();
    }
}
