package org.onosproject.trill.api.config;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses a user's file into a JSON tree. Jackson detects the Unicode encoding. */
public final class Documents {
    public static final int MAX_BYTES = 4 << 20;
    public static final int MAX_DEPTH = 8;

    /** Longer numbers fit no field, and ONOS's configuration store cannot hold them. */
    private static final int MAX_DIGITS = 18;

    /** Matches the part of Jackson's error messages that describes the parser and not the input. */
    private static final Pattern JACKSON_DETAILS =
            Pattern.compile(
                    "(?s)( \\((start marker at|for \\w+ starting at|not recognized as)|: enable JsonParser).*");

    private static final ObjectMapper JSON = new ObjectMapper();

    private final JsonParser parser;
    private final Mistakes errors;

    private Documents(JsonParser parser, Mistakes errors) {
        this.parser = parser;
        this.errors = errors;
    }

    /**
     * Parses a document. Duplicate keys are added to the errors, to be listed with those that the
     * caller finds.
     *
     * @param path where the document will stand in a larger one; empty if it is the whole
     * @throws InvalidConfigException if it is not JSON, or is past a limit
     */
    public static JsonNode parse(byte[] bytes, String path, Mistakes errors) {
        return parse(bytes, MAX_BYTES, path, errors);
    }

    /**
     * Parses a document that has its own limit on size, such as a backup.
     *
     * @throws InvalidConfigException if it is not JSON, is past a limit, or has a duplicate key
     */
    public static JsonNode parse(byte[] bytes, int maxBytes) {
        ValidationErrors errors = new ValidationErrors();
        JsonNode root = parse(bytes, maxBytes, "", errors);
        errors.check();
        return root;
    }

    private static JsonNode parse(byte[] bytes, int maxBytes, String path, Mistakes errors) {
        if (bytes.length > maxBytes) {
            throw refusal("the document is larger than " + maxBytes + " bytes");
        }
        try (JsonParser parser = JSON.getFactory().createParser(bytes)) {
            if (parser.nextToken() == null) {
                throw refusal("the document is empty; write {} for the defaults");
            }
            JsonNode root = new Documents(parser, errors).value(path, 0, false);
            if (parser.nextToken() != null) {
                throw refusal("more text follows the document" + at(parser.getTokenLocation()));
            }
            return root;
        } catch (JsonProcessingException e) {
            String cause = JACKSON_DETAILS.matcher(e.getOriginalMessage()).replaceFirst("");
            throw refusal("not JSON" + at(e.getLocation()) + ": " + cause);
        } catch (IOException e) {
            throw refusal("not text in UTF-8, UTF-16 or UTF-32: " + e.getMessage());
        }
    }

    private JsonNode value(String path, int depth, boolean isLabel) throws IOException {
        JsonToken token = parser.currentToken();
        if (token.isStructStart()) {
            if (depth == MAX_DEPTH) {
                throw new InvalidConfigException(
                        path, null, "nested more than " + MAX_DEPTH + " deep");
            }
            return token == JsonToken.START_OBJECT
                    ? object(path, depth, isLabel)
                    : array(path, depth);
        }
        // As numbers, the labels 100.1 and 100.10 would be one.
        boolean keepDigits =
                token.isNumeric()
                        && (parser.getTextLength() > MAX_DIGITS
                                || (isLabel && token == JsonToken.VALUE_NUMBER_FLOAT));
        if (keepDigits || token == JsonToken.VALUE_STRING) {
            return TextNode.valueOf(parser.getText());
        }
        return JSON.readTree(parser);
    }

    private ObjectNode object(String path, int depth, boolean ofLabels) throws IOException {
        ObjectNode object = JSON.createObjectNode();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String key = parser.getCurrentName();
            String where = at(parser.getTokenLocation());
            parser.nextToken();
            boolean isLabel = ofLabels || key.equals("labels") || key.equals("label");
            JsonNode value = value(Field.path(path, key), depth + 1, isLabel);
            if (object.has(key)) {
                errors.add(
                        Field.path(path, key),
                        Field.quote(value),
                        "duplicate key" + where + "; remove one of the two, or merge them");
            } else {
                object.set(key, value);
            }
        }
        return object;
    }

    private ArrayNode array(String path, int depth) throws IOException {
        ArrayNode array = JSON.createArrayNode();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            array.add(value(path + "[" + array.size() + "]", depth + 1, false));
        }
        return array;
    }

    private static String at(@Nullable JsonLocation where) {
        return where == null
                ? ""
                : " at line " + where.getLineNr() + ", column " + where.getColumnNr();
    }

    private static InvalidConfigException refusal(String cause) {
        return new InvalidConfigException("", null, cause);
    }
}
