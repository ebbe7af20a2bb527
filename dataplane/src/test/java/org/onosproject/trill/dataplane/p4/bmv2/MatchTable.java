package org.onosproject.trill.dataplane.p4.bmv2;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A table that matches exactly. Each switch holds its own entries. */
final class MatchTable {
    private static final String HIT = "__HIT__";
    private static final String MISS = "__MISS__";

    final String name;
    final int size;

    /** The key's fields in order, by the names that P4Runtime gives them. */
    final Map<String, Field> key;

    final Map<String, Action> actions = new HashMap<>();
    final boolean counted;

    /** The field that gets the colour of the table's direct meter. */
    final Optional<Field> colour;

    private final Field[] keyFields;
    private final Action defaultAction;
    private final List<BigInteger> defaultArguments;
    private final Map<String, String> next = new HashMap<>();
    private final boolean branchesOnHit;

    MatchTable(JsonNode json, Program program) {
        Json.only(
                json,
                "key",
                "match_type",
                "type",
                "max_size",
                "with_counters",
                "direct_meters",
                "action_ids",
                "actions",
                "base_default_next",
                "next_tables",
                "default_entry");
        Json.expect(json, "type", "simple");
        name = Json.text(json, "name");
        size = json.get("max_size").asInt();
        key =
                Json.index(
                        json.get("key"),
                        "name",
                        field -> {
                            Json.only(field, "match_type", "target");
                            Json.expect(field, "match_type", "exact");
                            return program.layout.field(field.get("target"));
                        });
        keyFields = key.values().toArray(Field[]::new);
        Json.list(json.get("action_ids"), program::action)
                .forEach(action -> actions.put(action.name, action));
        counted = program.countedTables.contains(name);
        colour = Optional.ofNullable(program.meteredTables.get(name));
        JsonNode fallback = json.required("default_entry");
        Json.only(fallback, "action_id", "action_const", "action_data", "action_entry_const");
        defaultAction = program.action(fallback.get("action_id"));
        defaultArguments = Json.list(fallback.get("action_data"), Json::hex);
        json.get("next_tables")
                .fields()
                .forEachRemaining(way -> next.put(way.getKey(), way.getValue().textValue()));
        branchesOnHit = next.containsKey(HIT);
    }

    /** Returns the name of the next table or conditional. */
    @Nullable String apply(PacketState packet) {
        TableEntry entry = lookUp(packet);
        if (entry == null) {
            defaultAction.run(packet, defaultArguments);
            return next.get(branchesOnHit ? MISS : defaultAction.name);
        }
        entry.count(packet.frame.length);
        if (colour.isPresent()) {
            colour.get().set(packet, entry.meter(packet.owner.micros));
        }
        entry.action.run(packet, entry.arguments);
        return next.get(branchesOnHit ? HIT : entry.action.name);
    }

    private @Nullable TableEntry lookUp(PacketState packet) {
        if (keyFields.length == 0) {
            return null;
        }
        BigInteger[] values = new BigInteger[keyFields.length];
        Arrays.setAll(values, i -> keyFields[i].get(packet));
        return packet.owner.entries(this).get(Arrays.asList(values));
    }
}
