package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import com.google.common.hash.Hashing;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/**
 * The VLANs that tenants have left, by port. Each port's mark also holds a digest of the port's
 * entry in the document, and ends when the port gets another entry.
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

        Mark(VlanSet vlans, String entry) {
            this.vlans = vlans;
            this.entry = entry;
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
    static StoredConfig reopen(StoredConfig stored, ConnectPoint port) {
        VacatedPorts ports = of(stored);
        ports.marks.replace(port, ENDED);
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
        for (Tenant tenant : before.tenantsNotIn(after)) {
            for (TenantEndpoint left : tenant.endpoints()) {
                VlanSet taken = TenantOverlay.taken(before.document(), left);
                result.add(left.port(), new Mark(taken, digest(before.entry(left.port()))), after);
            }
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

    ImmutableMap<ConnectPoint, VlanSet> vlans() {
        return ImmutableMap.copyOf(
                Maps.filterValues(
                        Maps.transformValues(marks, mark -> mark.vlans),
                        vlans -> !vlans.isEmpty()));
    }

    /** Drops the requests to end marks. */
    VacatedPorts inForce() {
        marks.values().removeIf(mark -> mark.vlans.isEmpty());
        return this;
    }

    Map<String, String> encode() {
        Map<String, String> encoded = new TreeMap<>();
        marks.forEach(
                (port, mark) ->
                        encoded.put(
                                TrillJson.text(port),
                                JsonNodeFactory.instance
                                        .objectNode()
                                        .put("vlans", mark.vlans.toString())
                                        .put("entry", mark.entry)
                                        .toString()));
        return encoded;
    }

    private void decode(String port, String json) {
        try {
            JsonNode mark = Documents.parse(json.getBytes(UTF_8), Documents.MAX_BYTES);
            marks.put(
                    Values.port(port),
                    new Mark(
                            VlanSet.parse(mark.required("vlans").asText()),
                            mark.required("entry").asText()));
        } catch (IllegalArgumentException e) {
            throw new InvalidConfigException(
                    Field.path("vacated", port), json, "not a vacated port: " + e.getMessage());
        }
    }

    /** Adds a mark, unless the port's entry has since been added or changed. */
    private void add(ConnectPoint port, Mark mark, DecodedConfig config) {
        String entry = digest(config.entry(port));
        if (entry.equals(NO_ENTRY) || entry.equals(mark.entry)) {
            marks.put(port, new Mark(vlans(port).union(mark.vlans), entry));
        }
    }

    private void give(TenantEndpoint endpoint, DecodedConfig config) {
        Mark mark = marks.remove(endpoint.port());
        if (mark != null) {
            VlanSet rest = mark.vlans.minus(TenantOverlay.taken(config.document(), endpoint));
            if (!rest.isEmpty()) {
                marks.put(endpoint.port(), new Mark(rest, mark.entry));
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
