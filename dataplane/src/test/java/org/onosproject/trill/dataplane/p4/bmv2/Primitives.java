package org.onosproject.trill.dataplane.p4.bmv2;

import static com.google.common.base.Preconditions.checkElementIndex;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Function;

/** The statements of actions and parser states. */
final class Primitives {
    private final Layout layout;
    private final Map<String, Calculation> calculations;
    private final Map<String, JsonNode> registers;
    private final Map<String, JsonNode> counters;
    private final Map<String, List<Field>> fieldLists;

    Primitives(JsonNode program, Layout layout) {
        this.layout = layout;
        calculations =
                Json.index(
                        program.get("calculations"), "name", json -> new Calculation(json, layout));
        registers = Json.index(program.get("register_arrays"), "name", json -> json);
        counters = Json.index(program.get("counter_arrays"), "name", json -> json);
        fieldLists =
                Json.index(
                        program.get("field_lists"),
                        "id",
                        list -> Json.list(list.get("elements"), layout::operand));
    }

    Consumer<PacketState> read(JsonNode json) {
        Json.only(json, "op", "parameters");
        JsonNode operands = json.get("parameters");
        switch (Json.text(json, "op")) {
            case "assign":
            case "set":
                Field target = layout.operand(operands.get(0));
                Expression value = Expression.read(operands.get(1), layout);
                return packet -> target.set(packet, value.of(packet));
            case "add_header":
                return setValid(header(operands.get(0)), true);
            case "remove_header":
                return setValid(header(operands.get(0)), false);
            case "pop":
                return pop(operands);
            case "exit":
                return packet -> packet.exited = true;
            case "mark_to_drop":
                return drop(header(operands.get(0)));
            case "clone_ingress_pkt_to_egress":
            case "clone_egress_pkt_to_egress":
                return requestClone(operands);
            case "modify_field_with_hash_based_offset":
                return hash(operands);
            case "register_read":
                Field into = layout.operand(operands.get(0));
                Function<PacketState, List<Object>> from =
                        cell(register(operands.get(1)), operands.get(2));
                return packet ->
                        into.set(
                                packet,
                                packet.owner.registers.getOrDefault(
                                        from.apply(packet), BigInteger.ZERO));
            case "register_write":
                return writeRegister(operands);
            case "count":
                Function<PacketState, List<Object>> counter =
                        cell(
                                Json.find(counters, "counter", Json.text(operands.get(0), "value")),
                                operands.get(1));
                return packet -> packet.owner.counters.add(counter.apply(packet));
            default:
                throw Json.unknown("primitive", json.get("op"));
        }
    }

    private Header header(JsonNode operand) {
        Json.expect(operand, "type", "header");
        return layout.header(Json.text(operand, "value"));
    }

    private static Consumer<PacketState> setValid(Header header, boolean valid) {
        return packet -> {
            if (header.isValid(packet) != valid) {
                if (valid) {
                    header.clear(packet);
                }
                header.valid.set(packet, valid ? 1 : 0);
                packet.length += valid ? header.bytes : -header.bytes;
            }
        };
    }

    private Consumer<PacketState> pop(JsonNode operands) {
        HeaderStack stack = layout.stack(Json.text(operands.get(0), "value"));
        int count = constant(operands.get(1));
        return packet -> stack.pop(packet, count);
    }

    private static Consumer<PacketState> drop(Header standard) {
        Field port = standard.field("egress_spec");
        Field group = standard.field("mcast_grp");
        return packet -> {
            port.set(packet, SimpleSwitch.DROP_PORT);
            group.set(packet, 0);
        };
    }

    private Consumer<PacketState> requestClone(JsonNode operands) {
        Expression session = Expression.read(operands.get(0), layout);
        List<Field> kept =
                Json.find(fieldLists, "field list", Integer.toString(constant(operands.get(1))));
        return packet -> {
            packet.cloneSession = OptionalInt.of(session.asInt(packet));
            packet.cloneFields = kept;
        };
    }

    private Consumer<PacketState> hash(JsonNode operands) {
        Field target = layout.operand(operands.get(0));
        Expression base = Expression.read(operands.get(1), layout);
        Expression size = Expression.read(operands.get(3), layout);
        Calculation calculation =
                Json.find(calculations, "calculation", Json.text(operands.get(2), "value"));
        return packet -> {
            BigInteger range = size.of(packet).max(BigInteger.ONE);
            target.set(packet, calculation.of(packet).mod(range).add(base.of(packet)));
        };
    }

    private Consumer<PacketState> writeRegister(JsonNode operands) {
        Function<PacketState, List<Object>> cell = cell(register(operands.get(0)), operands.get(1));
        Field shape = new Field("cell", 0, register(operands.get(0)).get("bitwidth").asInt());
        Expression value = Expression.read(operands.get(2), layout);
        return packet ->
                packet.owner.registers.put(cell.apply(packet), shape.fit(value.of(packet)));
    }

    private Function<PacketState, List<Object>> cell(JsonNode array, JsonNode indexOperand) {
        String name = Json.text(array, "name");
        int size = array.get("size").asInt();
        Expression index = Expression.read(indexOperand, layout);
        return packet -> List.of(name, checkElementIndex(index.asInt(packet), size, name));
    }

    private JsonNode register(JsonNode operand) {
        JsonNode register = Json.find(registers, "register", Json.text(operand, "value"));
        Json.only(register, "size", "bitwidth");
        return register;
    }

    private static int constant(JsonNode operand) {
        Json.expect(operand, "type", "hexstr");
        return Json.hex(operand.get("value")).intValueExact();
    }
}
