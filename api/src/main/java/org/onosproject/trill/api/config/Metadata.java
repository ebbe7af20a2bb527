package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The caller's own keys and values on a tenant or an endpoint. They are kept exactly as written,
 * and change no rule.
 */
public final class Metadata {
    public static final int MAX_KEYS = 32;
    public static final int MAX_KEY = 128;
    public static final int MAX_VALUE = 256;

    private static final CharMatcher NOT_IN_KEYS =
            CharMatcher.anyOf("=,").or(CharMatcher.whitespace()).or(CharMatcher.javaIsoControl());

    private Metadata() {}

    /** Throws an IllegalArgumentException that says what it expects. */
    static void check(Map<String, String> metadata) {
        checkArgument(metadata.size() <= MAX_KEYS, "metadata has at most %s keys", MAX_KEYS);
        metadata.forEach(
                (key, value) -> {
                    checkKey(key);
                    checkValue(value);
                });
    }

    private static String checkKey(String key) {
        checkArgument(
                !key.isEmpty()
                        && key.length() <= MAX_KEY
                        && NOT_IN_KEYS.matchesNoneOf(key)
                        && isUnicode(key),
                "a key of metadata has 1 to %s characters, and no space, comma, = or control character",
                MAX_KEY);
        return key;
    }

    private static String checkValue(String value) {
        checkArgument(
                value.length() <= MAX_VALUE
                        && CharMatcher.javaIsoControl().matchesNoneOf(value)
                        && isUnicode(value),
                "a value of metadata has at most %s characters, and no control character",
                MAX_VALUE);
        return value;
    }

    /** Half of a surrogate pair has no form in UTF-8, and would come back as another character. */
    private static boolean isUnicode(String text) {
        return UTF_8.newEncoder().canEncode(text);
    }

    /** Reads an object of keys and values. The field records its errors. */
    static Map<String, String> read(Field field) {
        Map<String, String> metadata = new LinkedHashMap<>();
        field.verbatimEntries(Metadata::checkKey)
                .forEach(
                        (key, value) ->
                                value.required()
                                        .asVerbatim(Metadata::checkValue)
                                        .ifPresent(text -> metadata.put(key, text)));
        if (metadata.size() > MAX_KEYS) {
            field.refuse("metadata has at most " + MAX_KEYS + " keys");
            return Map.of();
        }
        return metadata;
    }

    /** Checks a filter, which is {@code KEY} or {@code KEY=VALUE}, and returns it. */
    public static String checkFilter(String filter) {
        checkKey(Splitter.on('=').limit(2).splitToList(filter).get(0));
        return filter;
    }

    /** Whether metadata has the key of each filter, with the filter's value if that gives one. */
    public static boolean matches(Map<String, String> metadata, List<String> filters) {
        return filters.stream()
                .allMatch(
                        filter -> {
                            int equals = filter.indexOf('=');
                            return equals < 0
                                    ? metadata.containsKey(filter)
                                    : filter.substring(equals + 1)
                                            .equals(metadata.get(filter.substring(0, equals)));
                        });
    }
}
