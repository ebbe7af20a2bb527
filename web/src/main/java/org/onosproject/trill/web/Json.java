package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import javax.ws.rs.core.MediaType;
import javax.ws.rs.core.Response;
import javax.ws.rs.core.StreamingOutput;
import org.onosproject.trill.api.TrillJson;

/** Writes the bodies of answers. */
final class Json {
    private static final ObjectMapper MAPPER =
            TrillJson.mapper()
                    .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
                    .disable(SerializationFeature.FLUSH_AFTER_WRITE_VALUE);

    private Json() {}

    static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    static ObjectNode fields(Object value) {
        return MAPPER.valueToTree(value);
    }

    static JsonNode tree(Object value) {
        return MAPPER.valueToTree(value);
    }

    static byte[] bytes(Object value) {
        try {
            return (MAPPER.writeValueAsString(value) + "\n").getBytes(UTF_8);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Response.ResponseBuilder answer(Object value) {
        return Response.ok(bytes(value), MediaType.APPLICATION_JSON_TYPE);
    }

    /** Writes the value while it is sent, so that its text is never in memory as a whole. */
    static Response.ResponseBuilder streamed(Object value) {
        StreamingOutput body =
                out -> {
                    MAPPER.writeValue(out, value);
                    out.write('\n');
                };
        return Response.ok(body, MediaType.APPLICATION_JSON_TYPE);
    }

    static Response ok(Object value) {
        return answer(value).build();
    }

    /** Builds an answer whose ETag is the version of the configuration. */
    static Response.ResponseBuilder versioned(Object value, long version) {
        return answer(value).tag(Long.toString(version));
    }
}
