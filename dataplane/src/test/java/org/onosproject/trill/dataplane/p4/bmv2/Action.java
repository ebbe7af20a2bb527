package org.onosproject.trill.dataplane.p4.bmv2;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** An action of a table. */
final class Action {
    final String name;

    /** The width of each parameter, in order. */
    final Map<String, Integer> parameters;

    private final List<Consumer<PacketState>> statements;

    Action(JsonNode json, Primitives primitives) {
        Json.only(json, "runtime_data", "primitives");
        name = Json.text(json, "name");
        parameters =
                Json.index(json.get("runtime_data"), "name", each -> each.get("bitwidth").asInt());
        statements = Json.list(json.get("primitives"), primitives::read);
    }

    /** As in BMv2, an exit takes effect only after the last statement. */
    void run(PacketState packet, List<BigInteger> arguments) {
        packet.arguments = arguments;
        for (Consumer<PacketState> statement : statements) {
            statement.accept(packet);
        }
    }
}
