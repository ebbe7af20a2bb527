package org.onosproject.trill.dataplane.p4.bmv2;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The program's headers, metadata and stacks. */
final class Layout {
    final List<Header> headers = new ArrayList<>();
    final Map<String, HeaderStack> stacks;
    private final Map<String, Header> byName = new HashMap<>();
    private int slots;

    Layout(JsonNode program) {
        Map<String, JsonNode> types = Json.index(program.get("header_types"), "name", type -> type);
        Map<Integer, Header> byId = new HashMap<>();
        for (JsonNode json : program.get("headers")) {
            Header header = new Header(json, types.get(Json.text(json, "header_type")), slots);
            slots = header.valid.slot + 1;
            headers.add(header);
            byName.put(Json.text(json, "name"), header);
            byId.put(json.get("id").asInt(), header);
        }
        stacks =
                Json.index(
                        program.get("header_stacks"),
                        "name",
                        stack -> {
                            Json.only(stack, "header_type", "size", "header_ids");
                            return new HeaderStack(
                                    Json.list(stack.get("header_ids"), id -> byId.get(id.asInt())),
                                    slots++);
                        });
    }

    int slots() {
        return slots;
    }

    Header header(String name) {
        return Json.find(byName, "header", name);
    }

    HeaderStack stack(String name) {
        return Json.find(stacks, "stack", name);
    }

    /** The JSON names a field by a pair of its header and its own name. */
    Field field(JsonNode pair) {
        return header(pair.get(0).asText()).field(pair.get(1).asText());
    }

    /** An operand that must be a field. */
    Field operand(JsonNode operand) {
        Json.expect(operand, "type", "field");
        return field(operand.get("value"));
    }

    Field standard(String name) {
        return header("standard_metadata").field(name);
    }
}
