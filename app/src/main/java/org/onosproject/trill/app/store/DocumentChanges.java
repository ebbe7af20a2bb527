package org.onosproject.trill.app.store;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Strings;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Iterators;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.EventObjects;

/**
 * Finds the ports, switches, mirrors and settings in which two configuration documents differ, and
 * puts that in words.
 */
final class DocumentChanges {
    private static final int MAX_VALUE = 60;
    private static final int MAX_KEYS = 6;

    /** Takes one object that differs. */
    interface Listener {
        void changed(EventObjects.Type type, String name, String action, String detail);
    }

    private final SwitchNames switches;
    private final Listener listener;

    DocumentChanges(SwitchNames switches, Listener listener) {
        this.switches = switches;
        this.listener = listener;
    }

    void compare(@Nullable String before, String after) {
        JsonNode was = parse(before);
        JsonNode is = parse(after);
        for (String key : keys(was, is)) {
            if (!was.path(key).equals(is.path(key))) {
                compare(key, was.path(key), is.path(key));
            }
        }
    }

    private void compare(String key, JsonNode was, JsonNode is) {
        switch (key) {
            case "ports":
                compareEntries(EventObjects.Type.PORT, was, is, this::port);
                break;
            case "rbridges":
                compareEntries(
                        EventObjects.Type.SWITCH,
                        was,
                        is,
                        text -> canonical(text, same -> device(Values.device(same)).toString()));
                break;
            case "mirrors":
                compareEntries(EventObjects.Type.MIRROR, was, is, name -> name);
                break;
            case "appointments":
                compareLists("the appointment", was, is);
                break;
            case "stations":
                compareLists("the static station", was, is);
                break;
            default:
                listener.changed(
                        EventObjects.Type.SETTING,
                        key,
                        "changed",
                        was.isObject() || is.isObject()
                                ? differences(was, is)
                                : transition(was, is));
        }
    }

    /** A port or a switch exists without an entry, so only a mirror is ever added or removed. */
    private void compareEntries(
            EventObjects.Type type, JsonNode was, JsonNode is, UnaryOperator<String> canonical) {
        Map<String, JsonNode> before = entries(was, canonical);
        Map<String, JsonNode> after = entries(is, canonical);
        for (String name : Sets.union(after.keySet(), before.keySet())) {
            JsonNode from = before.get(name);
            JsonNode to = after.get(name);
            if (Objects.equals(from, to)) {
                continue;
            }
            if (type == EventObjects.Type.MIRROR) {
                listener.changed(type, name, action(from, to), describe(from, to));
            } else {
                listener.changed(
                        type,
                        name,
                        "changed",
                        differences(
                                before.getOrDefault(name, MissingNode.getInstance()),
                                after.getOrDefault(name, MissingNode.getInstance())));
            }
        }
    }

    private static Map<String, JsonNode> entries(
            JsonNode section, UnaryOperator<String> canonical) {
        Map<String, JsonNode> entries = new LinkedHashMap<>();
        section.fields()
                .forEachRemaining(
                        entry -> entries.put(canonical.apply(entry.getKey()), entry.getValue()));
        return entries;
    }

    /** Each item of these lists belongs to a port. */
    private void compareLists(String what, JsonNode was, JsonNode is) {
        Set<JsonNode> before = ImmutableSet.copyOf(was);
        Set<JsonNode> after = ImmutableSet.copyOf(is);
        Sets.difference(before, after).forEach(item -> changedItem(item, what, "removed"));
        Sets.difference(after, before).forEach(item -> changedItem(item, what, "added"));
    }

    private void changedItem(JsonNode item, String what, String action) {
        listener.changed(
                EventObjects.Type.PORT,
                port(item.path("port").asText()),
                "changed",
                action
                        + " "
                        + what
                        + " with "
                        + values(((ObjectNode) item).deepCopy().remove(List.of("port"))));
    }

    private String port(String text) {
        return canonical(
                text,
                same -> {
                    ConnectPoint port = Values.port(same);
                    return TrillJson.text(new ConnectPoint(device(port.deviceId()), port.port()));
                });
    }

    /** One text for every spelling of a key. */
    private static String canonical(String key, UnaryOperator<String> reader) {
        return Field.of("", key, new ValidationErrors()).as(reader).orElse(key);
    }

    private DeviceId device(DeviceId given) {
        return switches.find(given).orElse(given);
    }

    static String action(@Nullable JsonNode before, @Nullable JsonNode after) {
        return before == null ? "added" : after == null ? "removed" : "changed";
    }

    /** The values of an object that came or went, or the differences of one that stayed. */
    static String describe(@Nullable JsonNode before, @Nullable JsonNode after) {
        if (before != null && after != null) {
            return differences(before, after);
        }
        return values(before != null ? before : after != null ? after : MissingNode.getInstance());
    }

    private static String values(JsonNode object) {
        return some(
                Streams.stream(object.fields())
                        .filter(field -> !field.getValue().equals(BooleanNode.FALSE))
                        .map(field -> field.getKey() + " " + text(field.getValue())));
    }

    private static String differences(JsonNode was, JsonNode is) {
        return some(
                keys(was, is).stream()
                        .filter(key -> !was.path(key).equals(is.path(key)))
                        .map(key -> key + " " + transition(was.path(key), is.path(key))));
    }

    private static String transition(JsonNode was, JsonNode is) {
        if (was.isMissingNode()) {
            return "set to " + text(is);
        }
        return "from " + text(was) + " to " + (is.isMissingNode() ? "the default" : text(is));
    }

    private static String some(Stream<String> phrases) {
        List<String> all = phrases.collect(toImmutableList());
        return String.join(", ", Iterables.limit(all, MAX_KEYS))
                + (all.size() > MAX_KEYS ? ", and " + (all.size() - MAX_KEYS) + " more" : "");
    }

    private static String text(JsonNode value) {
        return EventText.shorten(
                value.isTextual() && !value.textValue().isEmpty()
                        ? value.textValue()
                        : value.toString(),
                MAX_VALUE);
    }

    private static Set<String> keys(JsonNode one, JsonNode other) {
        return ImmutableSet.copyOf(Iterators.concat(other.fieldNames(), one.fieldNames()));
    }

    private static JsonNode parse(@Nullable String document) {
        return Strings.isNullOrEmpty(document)
                ? MissingNode.getInstance()
                : Documents.parse(document.getBytes(UTF_8), Documents.MAX_BYTES);
    }
}
