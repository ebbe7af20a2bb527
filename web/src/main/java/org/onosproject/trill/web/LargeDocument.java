package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import com.google.common.io.CharStreams;
import com.google.common.primitives.Ints;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.EndpointCount;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.TenantLimits;
import org.onosproject.trill.api.config.ValidationErrors;

/**
 * A body that may hold every tenant. One quick pass counts its parts before anything is built from
 * it, so that a body past a limit costs little time and no memory.
 */
final class LargeDocument {
    static final int MAX_BYTES = 64 << 20;

    /** Each value takes about 100 bytes in a tree, however short its text is. */
    static final int MAX_VALUES = 5_000_000;

    private static final JsonFactory JSON =
            new JsonFactoryBuilder().disable(JsonFactory.Feature.INTERN_FIELD_NAMES).build();

    private final byte[] bytes;
    private final @Nullable List<String> tenantsAt;
    private final Deque<Set<String>> keys = new ArrayDeque<>();
    private boolean wellFormed = true;
    private int values;
    private int tenants;
    private int endpoints;
    private final EndpointCount bySwitch = new EndpointCount();

    /** The limit that the body's own configuration sets, if it has one. */
    private @Nullable Integer maxRules;

    private LargeDocument(byte[] bytes, @Nullable List<String> tenantsAt) {
        this.bytes = bytes;
        this.tenantsAt = tenantsAt;
        try (JsonParser parser = JSON.createParser(bytes)) {
            count(parser);
        } catch (IOException e) {
            wellFormed = false;
        }
    }

    /**
     * Parses a document as {@link Documents} does.
     *
     * @param tenantsAt the keys that lead to its object of tenants
     */
    static JsonNode parse(
            byte[] bytes, List<String> tenantsAt, Catalog present, ValidationErrors errors) {
        LargeDocument document = new LargeDocument(bytes, tenantsAt);
        if (document.wellFormed) {
            document.bySwitch.check(
                    present,
                    Objects.requireNonNullElse(document.maxRules, present.settings().maxRules()));
        }
        return bytes.length <= Documents.MAX_BYTES
                ? Documents.parse(bytes, "", errors)
                : document.tree();
    }

    /** Gives the text of a document that a service will parse, if it is well formed. */
    static String text(byte[] bytes) {
        LargeDocument document = new LargeDocument(bytes, null);
        // The full parser names the fault.
        return document.wellFormed ? document.decode() : document.tree().toString();
    }

    private JsonNode tree() {
        return Documents.parse(bytes, bytes.length);
    }

    /** Jackson reads UTF-8 itself, and makes a reader for any other encoding that it detects. */
    private String decode() {
        try (JsonParser parser = JSON.createParser(bytes)) {
            if (parser.getInputSource() instanceof Reader) {
                return CharStreams.toString((Reader) parser.getInputSource());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        int byteOrderMark = bytes[0] == (byte) 0xEF ? 3 : 0;
        return new String(bytes, byteOrderMark, bytes.length - byteOrderMark, UTF_8);
    }

    /** It stops only where the full parser stops too. */
    private void count(JsonParser parser) throws IOException {
        do {
            JsonToken token = parser.nextToken();
            if (token == null || (token.isStructStart() && keys.size() == Documents.MAX_DEPTH)) {
                wellFormed = false;
                return;
            }
            if (token == JsonToken.FIELD_NAME) {
                wellFormed &= keys.getFirst().add(parser.getCurrentName());
            } else if (token.isStructEnd()) {
                keys.pop();
            } else {
                checkCount("", "JSON values", ++values, MAX_VALUES);
                if (tenantsAt != null) {
                    countValue(parser, tenantsAt);
                }
                if (token.isStructStart()) {
                    keys.push(new HashSet<>());
                }
            }
        } while (!keys.isEmpty());
        wellFormed &= parser.nextToken() == null;
    }

    private void countValue(JsonParser parser, List<String> tenantsAt) throws IOException {
        boolean isStructure = parser.currentToken().isStructStart();
        JsonStreamContext parent =
                isStructure ? parser.getParsingContext().getParent() : parser.getParsingContext();
        int depth = keys.size() - tenantsAt.size();
        if (isStructure && depth == 1 && isAt(parent, tenantsAt)) {
            checkCount("tenants", "tenants", ++tenants, TenantLimits.MAX_TENANTS);
        } else if (isStructure && depth == 3 && isEndpoints(parent, tenantsAt)) {
            checkCount("tenants", "endpoints", ++endpoints, TenantLimits.MAX_ENDPOINTS);
        } else if (depth == 4
                && "port".equals(parent.getCurrentName())
                && isEndpoints(parent.getParent(), tenantsAt)) {
            bySwitch.add(parser.getText());
        } else if (isStructure && depth == 0 && "config".equals(parent.getCurrentName())) {
            maxRules = CampusConfig.defaults().maxRules();
        } else if (maxRules != null
                && depth == 1
                && "maxRules".equals(parent.getCurrentName())
                && isAt(parent, List.of("config"))) {
            // Any other spelling is left to the full reader.
            maxRules =
                    Objects.requireNonNullElse(Ints.tryParse(parser.getText()), Integer.MAX_VALUE);
        }
    }

    private static boolean isEndpoints(JsonStreamContext list, List<String> tenantsAt) {
        return "endpoints".equals(list.getParent().getCurrentName())
                && isAt(list.getParent().getParent(), tenantsAt);
    }

    private static boolean isAt(JsonStreamContext object, List<String> path) {
        JsonStreamContext at = object;
        for (String key : Lists.reverse(path)) {
            at = at.getParent();
            if (!key.equals(at.getCurrentName())) {
                return false;
            }
        }
        return object.inObject();
    }

    private static void checkCount(String path, String what, int count, int limit) {
        if (count > limit) {
            throw new InvalidConfigException(
                    path, null, "the request has too many " + what + ", and the limit is " + limit);
        }
    }
}
