package org.onosproject.trill.api.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.VlanSet;

/**
 * One place in a document. Reading a bad value does not throw. The field records the error and
 * treats the value as absent, so that the reader can go on to find other errors.
 */
public final class Field {
    private static final Pattern NAME = Pattern.compile("[A-Za-z]\\w*");

    private final String path;
    private final JsonNode node;
    private final Mistakes errors;
    private final Set<String> asked = new LinkedHashSet<>();
    private Set<String> ignored = Set.of();

    public Field(String path, JsonNode node, Mistakes errors) {
        this.path = path;
        this.node = node;
        this.errors = errors;
    }

    /** A value that is not part of a document, such as a parameter of a URL. */
    public static Field of(String name, @Nullable String text, Mistakes errors) {
        return new Field(
                name, text == null ? MissingNode.getInstance() : TextNode.valueOf(text), errors);
    }

    /** The path of a key within an object. */
    public static String path(String parent, String key) {
        if (!NAME.matcher(key).matches()) {
            return parent + "[" + key + "]";
        }
        return parent.isEmpty() ? key : parent + "." + key;
    }

    static @Nullable String quote(JsonNode node) {
        if (node.isMissingNode()) {
            return null;
        }
        return node.isTextual() ? node.textValue() : node.toString();
    }

    public String path() {
        return path;
    }

    /** Whether the document has this field, with a value other than null. */
    public boolean isPresent() {
        return !node.isMissingNode() && !node.isNull();
    }

    public boolean isNull() {
        return node.isNull();
    }

    public void refuse(String cause) {
        errors.add(path, quote(node), cause);
    }

    /** Records an error if the field is absent. */
    public Field required() {
        if (!isPresent()) {
            refuse("this key is required");
        }
        return this;
    }

    /** Gives a member of this object, and marks its key as known to {@link #refuseUnknownKeys}. */
    public Field get(String key) {
        asked.add(key);
        return new Field(
                path(path, key),
                node.isObject() ? node.path(key) : MissingNode.getInstance(),
                errors);
    }

    /** Whether this is an object. Records an error if it is present and is anything else. */
    public boolean expectObject() {
        if (isPresent() && !node.isObject()) {
            refuse("expected an object, in { }");
        }
        return node.isObject();
    }

    /** Refuses each key that was not asked for, so call it last. */
    public void refuseUnknownKeys() {
        node.fieldNames()
                .forEachRemaining(
                        key -> {
                            if (!asked.contains(key) && !ignored.contains(key)) {
                                errors.add(
                                        path(path, key),
                                        quote(node.get(key)),
                                        "unknown key; " + Spelling.hint(key, asked));
                            }
                        });
    }

    /** Reads a single value. The parser throws IllegalArgumentException with the cause. */
    public <T> Optional<T> as(Function<String, T> parser) {
        if (!isPresent()) {
            return Optional.empty();
        }
        if (node.isContainerNode()) {
            refuse("expected a single value");
            return Optional.empty();
        }
        return parse(Values.normalize(node.asText()), parser);
    }

    /** Like {@link #as}, for text whose spaces and dashes must stay as they are. */
    Optional<String> asVerbatim(UnaryOperator<String> check) {
        if (node.isFloatingPointNumber()) {
            refuse("write the value in quotes: as numbers, 1.1 and 1.10 are the same");
            return Optional.empty();
        }
        return as(normalized -> check.apply(node.asText()));
    }

    /** Like {@link #entries}, for keys whose spaces and dashes must stay as they are. */
    Map<String, Field> verbatimEntries(UnaryOperator<String> check) {
        Map<String, Field> entries = new LinkedHashMap<>();
        if (expectObject()) {
            node.fieldNames()
                    .forEachRemaining(
                            key ->
                                    of(path(path, key), key, errors)
                                            .asVerbatim(check)
                                            .ifPresent(
                                                    same ->
                                                            entries.put(
                                                                    key,
                                                                    new Field(
                                                                            path(path, key),
                                                                            node.get(key),
                                                                            errors))));
        }
        return entries;
    }

    /** How many members or items it has. */
    public int size() {
        return node.size();
    }

    /** Lets these keys pass {@link #refuseUnknownKeys} unread, and suggests none of them. */
    void ignore(Set<String> keys) {
        ignored = keys;
    }

    /** Like {@link #as}, for text that may hold a label. */
    public <T> Optional<T> asLabels(Function<String, T> parser) {
        if (node.isFloatingPointNumber()) {
            refuse("write the label in quotes: as numbers, 100.1 and 100.10 are the same");
            return Optional.empty();
        }
        return as(parser);
    }

    /** Reads {@code "10,20-29"}, {@code 10} or {@code [10, "20-29"]}. */
    public Optional<VlanSet> asVlans() {
        if (!node.isArray()) {
            return as(VlanSet::parse);
        }
        int before = errors.count();
        VlanSet all =
                items().stream()
                        .flatMap(item -> item.required().as(VlanSet::parse).stream())
                        .reduce(VlanSet.NONE, VlanSet::union);
        return errors.count() == before ? Optional.of(all) : Optional.empty();
    }

    /** The members of a list. */
    public List<Field> items() {
        List<Field> items = new ArrayList<>();
        if (node.isArray()) {
            node.forEach(
                    item -> items.add(new Field(path + "[" + items.size() + "]", item, errors)));
        } else if (isPresent()) {
            refuse("expected a list, in [ ]");
        }
        return items;
    }

    /**
     * The members of an object whose keys are data, such as ports. Records an error if two keys
     * spell the same value.
     */
    public <K> Map<K, Field> entries(Function<String, K> keyParser) {
        Map<K, Field> entries = new LinkedHashMap<>();
        if (!expectObject()) {
            return entries;
        }
        for (String text : ImmutableList.copyOf(node.fieldNames())) {
            Field member = new Field(path(path, text), node.get(text), errors);
            Field key = of(member.path, text, errors);
            Field first =
                    key.as(keyParser)
                            .map(parsed -> entries.putIfAbsent(parsed, member))
                            .orElse(null);
            if (first != null) {
                key.refuse("duplicate key: it is the same as " + first.path + "; merge the two");
            }
        }
        return entries;
    }

    private <T> Optional<T> parse(String text, Function<String, T> parser) {
        try {
            return Optional.of(parser.apply(text));
        } catch (IllegalArgumentException e) {
            refuse(String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }
}
