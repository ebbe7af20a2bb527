package org.onosproject.trill.app.northbound.shell;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Converts between an endpoint's JSON and one word, such as {@code of:1/3:10,broadcast=100}. */
final class EndpointText {
    private static final Pattern ENDPOINT =
            Pattern.compile("([^,]+/(?:\\(.*?\\)|[^,/]+?)):(\\w+)(:untagged)?(?:,(.*))?");
    private static final ImmutableList<String> STORM_CONTROL =
            ImmutableList.of("broadcast", "multicast", "unknownUnicast");
    private static final String MAX_STATIONS = "maxStations";

    private EndpointText() {}

    /** The values are left for the tenant's reader to check. */
    static JsonNode parse(String text) {
        Matcher parts = ENDPOINT.matcher(text);
        checkArgument(
                parts.matches(),
                "expected SWITCH/PORT:VLAN, such as of:1/3:10 or leaf1/vnet0:10:untagged");
        ObjectNode endpoint =
                JsonNodeFactory.instance
                        .objectNode()
                        .put("port", parts.group(1))
                        .put("vlan", parts.group(2))
                        .put("untagged", parts.group(3) != null);
        if (parts.group(4) != null) {
            Splitter.on(',').split(parts.group(4)).forEach(setting -> add(endpoint, setting));
        }
        return endpoint;
    }

    private static void add(ObjectNode endpoint, String setting) {
        int equals = setting.indexOf('=');
        String key = setting.substring(0, Math.max(0, equals));
        String value = setting.substring(equals + 1);
        if (key.equals("mac")) {
            endpoint.withArray("macs").add(value);
            return;
        }
        checkArgument(
                key.equals(MAX_STATIONS) || STORM_CONTROL.contains(key),
                "\"%s\" is no setting; expected mac, %s or %s, then = and a value",
                setting,
                String.join(", ", STORM_CONTROL),
                MAX_STATIONS);
        ObjectNode parent = key.equals(MAX_STATIONS) ? endpoint : endpoint.with("stormControl");
        checkArgument(!parent.has(key), "%s appears twice", key);
        parent.put(key, value);
    }

    static String format(JsonNode endpoint) {
        StringBuilder text = new StringBuilder(endpoint.get("port").asText());
        text.append(':').append(endpoint.get("vlan").asText());
        text.append(endpoint.path("untagged").asBoolean() ? ":untagged" : "");
        endpoint.path("macs").forEach(mac -> append(text, "mac", mac));
        STORM_CONTROL.forEach(key -> append(text, key, endpoint.path("stormControl").path(key)));
        append(text, MAX_STATIONS, endpoint.path(MAX_STATIONS));
        return text.toString();
    }

    private static void append(StringBuilder text, String key, JsonNode value) {
        if (!value.isMissingNode()) {
            text.append(',').append(key).append('=').append(value.asText());
        }
    }
}
