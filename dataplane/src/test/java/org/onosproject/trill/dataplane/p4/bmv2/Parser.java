package org.onosproject.trill.dataplane.p4.bmv2;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The parser's state machine. */
final class Parser {
    private final Layout layout;
    private final Primitives primitives;
    private final Map<String, State> states;
    private final String first;
    private final Map<String, Integer> errors = new HashMap<>();

    /** Ends the parsing. The frame goes on with the headers that it has so far. */
    static final class Rejection extends RuntimeException {
        private static final long serialVersionUID = 1;

        Rejection(String error) {
            super(error, null, false, false);
        }
    }

    private static final class Transition {
        final BigInteger mask;
        final BigInteger value;
        final @Nullable String next;

        Transition(JsonNode json) {
            Json.only(json, "type", "value", "mask", "next_state");
            next = json.get("next_state").textValue();
            if (Json.text(json, "type").equals("default")) {
                mask = BigInteger.ZERO;
                value = BigInteger.ZERO;
            } else {
                Json.expect(json, "type", "hexstr");
                mask = json.hasNonNull("mask") ? Json.hex(json.get("mask")) : BigInteger.ZERO.not();
                value = Json.hex(json.get("value")).and(mask);
            }
        }
    }

    private final class State {
        final List<Consumer<PacketState>> operations;
        final List<Field> key;
        final List<Transition> transitions;

        State(JsonNode json) {
            Json.only(json, "parser_ops", "transition_key", "transitions");
            operations = Json.list(json.get("parser_ops"), Parser.this::operation);
            key = Json.list(json.get("transition_key"), layout::operand);
            transitions = Json.list(json.get("transitions"), Transition::new);
        }

        /** Returns the next state. BMv2 accepts the frame if no transition matches. */
        @Nullable String run(PacketState packet) {
            operations.forEach(operation -> operation.accept(packet));
            BigInteger bits = BigInteger.ZERO;
            for (Field field : key) {
                bits = bits.shiftLeft(8 * field.bytes()).or(field.get(packet));
            }
            for (Transition transition : transitions) {
                if (bits.and(transition.mask).equals(transition.value)) {
                    return transition.next;
                }
            }
            return null;
        }
    }

    Parser(JsonNode program, Layout layout, Primitives primitives) {
        this.layout = layout;
        this.primitives = primitives;
        JsonNode json = Iterables.getOnlyElement(program.get("parsers"));
        Json.only(json, "init_state", "parse_states");
        first = Json.text(json, "init_state");
        states = Json.index(json.get("parse_states"), "name", State::new);
        program.get("errors")
                .forEach(pair -> errors.put(pair.get(0).asText(), pair.get(1).asInt()));
    }

    /** Returns the code of the error. */
    int parse(PacketState packet) {
        try {
            for (String state = first; state != null; ) {
                state = states.get(state).run(packet);
            }
            return errors.get("NoError");
        } catch (Rejection rejection) {
            return errors.get(rejection.getMessage());
        }
    }

    private Consumer<PacketState> operation(JsonNode json) {
        Json.only(json, "op", "parameters");
        JsonNode operands = json.get("parameters");
        switch (Json.text(json, "op")) {
            case "extract":
                String name = Json.text(operands.get(0), "value");
                if (Json.text(operands.get(0), "type").equals("stack")) {
                    return layout.stack(name)::extract;
                }
                Json.expect(operands.get(0), "type", "regular");
                return layout.header(name)::extract;
            case "set":
                return Json.text(operands.get(1), "type").equals("lookahead")
                        ? lookAhead(layout.operand(operands.get(0)), operands.get(1).get("value"))
                        : primitives.read(json);
            default:
                throw Json.unknown("parser operation", json.get("op"));
        }
    }

    private static Consumer<PacketState> lookAhead(Field target, JsonNode offsetAndWidth) {
        // With an offset, BMv2 may read beyond the frame's end.
        if (offsetAndWidth.get(0).asInt() != 0) {
            throw Json.unknown("lookahead", offsetAndWidth);
        }
        int width = offsetAndWidth.get(1).asInt();
        int bytes = (width + 7) / 8;
        return packet -> target.set(packet, packet.peek(bytes).shiftRight(8 * bytes - width));
    }
}
