package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Streams;
import com.google.common.hash.Hashing;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/** The VLANs that tenants have left on the ports of one number, name, range or pattern. */
@Tuple
@Value.Immutable
interface VacatedMark {
    /** The digest of a port that has no entry. */
    String NO_ENTRY = "";

    /** A change ends a mark by giving this one, which is never stored. */
    static VacatedMark ended() {
        return ImmutableVacatedMark.of(VlanSet.NONE, NO_ENTRY, Set.of());
    }

    VlanSet vlans();

    /**
     * The digest of the port's entry in the document. The mark ends when the port gets another
     * entry.
     */
    String entry();

    /** The ports of a range or a pattern that have been configured since, and are not vacated. */
    ImmutableSet<ConnectPoint> except();

    default String encode() {
        ObjectNode json =
                JsonNodeFactory.instance
                        .objectNode()
                        .put("vlans", vlans().toString())
                        .put("entry", entry());
        except().stream()
                .sorted(Endpoint.PORT_ORDER)
                .forEach(port -> json.withArray("except").add(TrillJson.text(port)));
        return json.toString();
    }

    /**
     * Reads marks by their ports, and throws {@link InvalidConfigException} if one is damaged. An
     * absent mark reads as {@link #ended}.
     */
    static Map<ConnectPoint, VacatedMark> decode(Map<String, String> stored) {
        Map<ConnectPoint, VacatedMark> marks = new LinkedHashMap<>();
        stored.forEach(
                (port, json) -> {
                    try {
                        marks.put(
                                Values.port(port),
                                json.equals(CatalogPatch.ABSENT) ? ended() : decode(json));
                    } catch (IllegalArgumentException e) {
                        throw new InvalidConfigException(
                                Field.path("vacated", port),
                                json,
                                "not a vacated port: " + e.getMessage());
                    }
                });
        return marks;
    }

    private static VacatedMark decode(String json) {
        JsonNode mark = Documents.parse(json.getBytes(UTF_8), Documents.MAX_BYTES);
        return ImmutableVacatedMark.of(
                VlanSet.parse(mark.required("vlans").asText()),
                mark.required("entry").asText(),
                Streams.stream(mark.path("except"))
                        .map(each -> Values.port(each.asText()))
                        .collect(toImmutableList()));
    }

    static String digest(JsonNode entry) {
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
                ? Streams.stream(node).map(VacatedMark::canonical).collect(Collectors.joining(","))
                : node.asText();
    }
}
