package org.onosproject.trill.dataplane.p4.bmv2;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.function.BinaryOperator;

/** An operand. As in BMv2, its arithmetic has no bounds. True is one, and false is zero. */
interface Expression {
    BigInteger of(PacketState packet);

    default boolean holds(PacketState packet) {
        return of(packet).signum() != 0;
    }

    default int asInt(PacketState packet) {
        return of(packet).intValueExact();
    }

    static Expression read(JsonNode operand, Layout layout) {
        Json.only(operand, "type", "value");
        JsonNode value = operand.get("value");
        switch (Json.text(operand, "type")) {
            case "field":
                return layout.field(value)::get;
            case "hexstr":
                BigInteger number = Json.hex(value);
                return packet -> number;
            case "bool":
                BigInteger truth = truth(value.asBoolean());
                return packet -> truth;
            case "runtime_data":
            case "local":
                int index = value.asInt();
                return packet -> packet.arguments.get(index);
            case "expression":
                return value.has("op") ? operation(value, layout) : read(value, layout);
            default:
                throw Json.unknown("operand", operand);
        }
    }

    private static Expression operation(JsonNode json, Layout layout) {
        Json.only(json, "op", "left", "right", "cond");
        String operator = Json.text(json, "op");
        Expression right = read(json.get("right"), layout);
        if (!json.hasNonNull("left")) {
            return unary(operator, right);
        }
        Expression left = read(json.get("left"), layout);
        switch (operator) {
            case "?":
                Expression condition = read(json.get("cond"), layout);
                return packet -> (condition.holds(packet) ? left : right).of(packet);
            case "and":
                return packet -> truth(left.holds(packet) && right.holds(packet));
            case "or":
                return packet -> truth(left.holds(packet) || right.holds(packet));
            default:
                BinaryOperator<BigInteger> binary = binary(operator);
                return packet -> binary.apply(left.of(packet), right.of(packet));
        }
    }

    private static Expression unary(String operator, Expression operand) {
        switch (operator) {
            case "d2b":
            case "b2d":
                return packet -> truth(operand.holds(packet));
            case "not":
                return packet -> truth(!operand.holds(packet));
            case "~":
                return packet -> operand.of(packet).not();
            default:
                throw Json.unknown("operator", operator);
        }
    }

    private static BinaryOperator<BigInteger> binary(String operator) {
        switch (operator) {
            case "+":
                return BigInteger::add;
            case "-":
                return BigInteger::subtract;
            case "*":
                return BigInteger::multiply;
            case "&":
                return BigInteger::and;
            case "|":
                return BigInteger::or;
            case "^":
                return BigInteger::xor;
            case "<<":
                return (left, right) -> left.shiftLeft(right.intValueExact());
            case ">>":
                return (left, right) -> left.shiftRight(right.intValueExact());
            case "==":
                return (left, right) -> truth(left.equals(right));
            case "!=":
                return (left, right) -> truth(!left.equals(right));
            case "<":
                return (left, right) -> truth(left.compareTo(right) < 0);
            case "<=":
                return (left, right) -> truth(left.compareTo(right) <= 0);
            case ">":
                return (left, right) -> truth(left.compareTo(right) > 0);
            case ">=":
                return (left, right) -> truth(left.compareTo(right) >= 0);
            default:
                throw Json.unknown("operator", operator);
        }
    }

    private static BigInteger truth(boolean holds) {
        return holds ? BigInteger.ONE : BigInteger.ZERO;
    }
}
