package org.onosproject.trill.dataplane.p4.bmv2;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Streams;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Reads the compiler's output, and refuses whatever the interpreter would otherwise overlook. */
final class Json {
    /** These have no effect on a frame. */
    private static final Set<String> HARMLESS = Set.of("id", "name", "source_info");

    private Json() {}

    static UnsupportedOperationException unknown(String what, Object found) {
        return new UnsupportedOperationException(
                "the interpreter does not know the " + what + " " + found);
    }

    /** Any other key of the object must be null, false or an empty list. */
    static void only(JsonNode object, String... known) {
        List<String> keys = List.of(known);
        for (String key : ImmutableList.copyOf(object.fieldNames())) {
            JsonNode value = object.get(key);
            boolean unused =
                    value.isNull()
                            || (value.isBoolean() && !value.asBoolean())
                            || (value.isArray() && value.size() == 0);
            if (!unused && !HARMLESS.contains(key) && !keys.contains(key)) {
                throw unknown("key", key + " in " + object.path("name").asText(object.toString()));
            }
        }
    }

    static void expect(JsonNode object, String key, String value) {
        if (!text(object, key).equals(value)) {
            throw unknown(key, object.get(key));
        }
    }

    static String text(JsonNode object, String key) {
        return object.required(key).asText();
    }

    static BigInteger hex(JsonNode text) {
        return new BigInteger(text.asText().replace("0x", ""), 16);
    }

    static <T> List<T> list(JsonNode array, Function<JsonNode, T> read) {
        return Streams.stream(array).map(read).collect(toImmutableList());
    }

    /** The elements of an array, by one of their keys. */
    static <T> Map<String, T> index(JsonNode array, String key, Function<JsonNode, T> read) {
        ImmutableMap.Builder<String, T> index = ImmutableMap.builder();
        array.forEach(element -> index.put(text(element, key), read.apply(element)));
        return index.build();
    }

    static <T> T find(Map<String, T> known, String what, String name) {
        T found = known.get(name);
        if (found == null) {
            throw unknown(what, name);
        }
        return found;
    }
}
