package org.onosproject.trill.dataplane.p4.bmv2;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A program as p4c compiles it for BMv2. Many switches can run it at once. */
public final class Program {
    final Layout layout;
    final Parser parser;
    final Control ingress;
    final Control egress;
    final Map<String, MatchTable> tables = new HashMap<>();
    final Set<String> countedTables = new HashSet<>();

    /** The field that gets each table's colour. */
    final Map<String, Field> meteredTables = new HashMap<>();

    private final Map<String, Action> actions;
    private final List<Header> emitted;

    /**
     * @throws UnsupportedOperationException if the program uses anything that is not interpreted
     */
    public Program(JsonNode json) {
        Json.only(
                json,
                "header_types",
                "headers",
                "header_stacks",
                "field_lists",
                "errors",
                "enums",
                "parsers",
                "deparsers",
                "meter_arrays",
                "counter_arrays",
                "register_arrays",
                "calculations",
                "actions",
                "pipelines",
                "field_aliases",
                "program",
                "__meta__");
        layout = new Layout(json);
        Primitives primitives = new Primitives(json, layout);
        parser = new Parser(json, layout, primitives);
        actions = Json.index(json.get("actions"), "id", each -> new Action(each, primitives));
        for (JsonNode counter : json.get("counter_arrays")) {
            Json.only(counter, "is_direct", "binding", "size");
            if (counter.get("is_direct").asBoolean()) {
                countedTables.add(Json.text(counter, "binding"));
            }
        }
        for (JsonNode meter : json.get("meter_arrays")) {
            Json.only(meter, "is_direct", "binding", "type", "rate_count", "size", "result_target");
            Json.expect(meter, "is_direct", "true");
            Json.expect(meter, "type", "packets");
            meteredTables.put(
                    Json.text(meter, "binding"), layout.field(meter.get("result_target")));
        }
        Map<String, JsonNode> pipelines = Json.index(json.get("pipelines"), "name", each -> each);
        ingress = new Control(pipelines.get("ingress"), this);
        egress = new Control(pipelines.get("egress"), this);
        JsonNode deparser = Iterables.getOnlyElement(json.get("deparsers"));
        Json.only(deparser, "order");
        emitted = Json.list(deparser.get("order"), name -> layout.header(name.asText()));
    }

    Action action(JsonNode id) {
        return Json.find(actions, "action", id.asText());
    }

    byte[] deparse(PacketState packet) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (Header header : emitted) {
            if (header.isValid(packet)) {
                bytes.writeBytes(Header.pack(header.fields, packet));
            }
        }
        bytes.write(packet.frame, packet.parsed, packet.frame.length - packet.parsed);
        return bytes.toByteArray();
    }
}
