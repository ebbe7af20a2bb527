package org.onosproject.trill.app.northbound.shell;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableSet;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.RBridgeView;

/** Writes switches and ports by their names, in forms that the commands take too. */
final class Names {
    private static final Pattern DEVICE = Pattern.compile("\\b[a-z]+:[\\w-]+(?:[.:][\\w-]+)*");

    /** Their values are names or the caller's own text, even if they look like an ID. */
    private static final ImmutableSet<String> NAME_KEYS =
            ImmutableSet.of("name", "lag", "portName", "toName", "tenant", "login", "metadata");

    /** An event's object that ends with a switch or a port. An endpoint is TENANT@PORT. */
    private static final Pattern OBJECT = Pattern.compile("(endpoint:[^/]*@|port:|switch:)(.*)");

    private final Map<String, String> switches;

    /** It takes the name of each switch that has one, by device ID. */
    Names(Map<String, String> switches) {
        this.switches = switches;
    }

    static Names ofCampus() {
        Map<String, String> switches = new HashMap<>();
        for (RBridgeView rbridge : TrillCommand.trill().rbridges()) {
            if (rbridge.name() != null) {
                switches.put(rbridge.device().toString(), rbridge.name());
            }
        }
        return new Names(switches);
    }

    /** A switch may give a port any name, and a terminal would obey its control characters. */
    static String printable(String text) {
        return CharMatcher.javaIsoControl().replaceFrom(text, '?');
    }

    String in(String text) {
        return DEVICE.matcher(text)
                .replaceAll(
                        id ->
                                Matcher.quoteReplacement(
                                        switches.getOrDefault(id.group(), id.group())));
    }

    JsonNode in(JsonNode value) {
        if (value.isArray()) {
            ArrayNode named = TrillCommand.JSON.createArrayNode();
            value.forEach(item -> named.add(in(item)));
            return named;
        }
        if (value.isObject()) {
            ObjectNode named = TrillCommand.JSON.createObjectNode();
            value.fieldNames().forEachRemaining(key -> named.set(key, under(key, value.get(key))));
            return named;
        }
        return value.isTextual() ? TextNode.valueOf(in(value.asText())) : value;
    }

    private JsonNode under(String key, JsonNode value) {
        if (!key.equals("object")) {
            return NAME_KEYS.contains(key) ? value : in(value);
        }
        Matcher object = OBJECT.matcher(value.asText());
        return object.matches() ? TextNode.valueOf(object.group(1) + in(object.group(2))) : value;
    }

    /** Such as "leaf1/3 (vnet0)". */
    String of(ConnectPoint port, @Nullable String name) {
        return in(TrillJson.text(port)) + (name == null ? "" : " (" + name + ")");
    }

    /** The ways to write a port. A name that the shell would need in quotes is left out. */
    Stream<String> spellings(PortView port) {
        String device = port.port().deviceId().toString();
        String name = port.name();
        return Stream.concat(
                        Stream.of(PortSelector.of(port.port().port())),
                        Stream.ofNullable(name).map(PortSelector::named))
                .map(PortSelector::toString)
                .filter(selector -> !selector.startsWith("("))
                .flatMap(
                        selector -> Stream.of(device + "/" + selector, in(device) + "/" + selector))
                .distinct();
    }
}
