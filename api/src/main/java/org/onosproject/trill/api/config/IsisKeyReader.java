package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import org.onosproject.trill.api.IsisKey;

/** Reads an IS-IS key from a request. No error quotes the request, because that holds a secret. */
public final class IsisKeyReader {
    private IsisKeyReader() {}

    /**
     * Reads an object with an {@code algorithm}, and a {@code secret} whose UTF-8 bytes are the
     * key.
     *
     * @throws InvalidConfigException with every bad field
     */
    public static IsisKey read(int id, byte[] body) {
        JsonNode document = parse(body);
        try {
            return read(id, document);
        } catch (InvalidConfigException quoting) {
            throw new InvalidConfigException(
                    quoting.fields().stream()
                            .map(field -> new BadField(field.path(), null, field.cause()))
                            .collect(toImmutableList()));
        }
    }

    private static JsonNode parse(byte[] body) {
        try {
            return Documents.parse(body, Documents.MAX_BYTES);
        } catch (InvalidConfigException quoting) {
            throw new InvalidConfigException(
                    "",
                    null,
                    "the body is not JSON, or has a key twice; expected {\"algorithm\": ..., \"secret\": ...}");
        }
    }

    private static IsisKey read(int id, JsonNode document) {
        ValidationErrors errors = new ValidationErrors();
        Field root = new Field("", document, errors);
        root.expectObject();
        Optional<IsisKey.Algorithm> algorithm =
                root.get("algorithm")
                        .required()
                        .as(
                                Values.word(IsisKey.Algorithm.class)
                                        .compose(text -> text.replace('-', '_')));
        Field secretField = root.get("secret").required();
        JsonNode text = document.path("secret");
        byte[] secret = text.asText().getBytes(UTF_8);
        if (secretField.isPresent()
                && (!text.isTextual()
                        || secret.length == 0
                        || secret.length > IsisKey.MAX_SECRET_BYTES)) {
            secretField.refuse(
                    "expected text in quotes, of 1 to " + IsisKey.MAX_SECRET_BYTES + " bytes");
        }
        root.refuseUnknownKeys();
        errors.check();
        return IsisKey.of(id, algorithm.orElseThrow(), secret);
    }
}
