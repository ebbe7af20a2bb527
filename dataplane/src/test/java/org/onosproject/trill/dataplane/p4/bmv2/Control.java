package org.onosproject.trill.dataplane.p4.bmv2;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The ingress or the egress pipeline: a graph of tables and conditionals. */
final class Control {
    /** Each node returns the name of the next, or null at the end. */
    private final Map<String, Function<PacketState, String>> nodes = new HashMap<>();

    private final @Nullable String first;

    Control(JsonNode json, Program program) {
        Json.only(json, "init_table", "tables", "conditionals");
        first = json.get("init_table").textValue();
        for (JsonNode each : json.get("tables")) {
            MatchTable table = new MatchTable(each, program);
            program.tables.put(table.name, table);
            nodes.put(table.name, table::apply);
        }
        for (JsonNode each : json.get("conditionals")) {
            Json.only(each, "expression", "true_next", "false_next");
            Expression condition = Expression.read(each.get("expression"), program.layout);
            String ifTrue = each.get("true_next").textValue();
            String ifFalse = each.get("false_next").textValue();
            nodes.put(
                    Json.text(each, "name"), packet -> condition.holds(packet) ? ifTrue : ifFalse);
        }
    }

    void apply(PacketState packet) {
        packet.exited = false;
        packet.cloneSession = OptionalInt.empty();
        for (String node = first; node != null && !packet.exited; ) {
            node = nodes.get(node).apply(packet);
        }
    }
}
