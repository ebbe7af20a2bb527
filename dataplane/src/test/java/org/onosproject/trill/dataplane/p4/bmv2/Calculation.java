package org.onosproject.trill.dataplane.p4.bmv2;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.zip.CRC32;

/** A hash of some fields. Those of invalid headers are left out. */
final class Calculation implements Expression {
    private final Map<Field, Header> inputs = new LinkedHashMap<>();
    private final List<Field> fields;
    private final Function<byte[], BigInteger> algorithm;

    Calculation(JsonNode json, Layout layout) {
        Json.only(json, "algo", "input");
        fields = Json.list(json.get("input"), layout::operand);
        for (JsonNode input : json.get("input")) {
            inputs.put(layout.operand(input), layout.header(input.get("value").get(0).asText()));
        }
        algorithm =
                Json.find(
                        Map.of(
                                "crc32", Calculation::crc32,
                                "identity", Calculation::identity),
                        "hash",
                        Json.text(json, "algo"));
    }

    @Override
    public BigInteger of(PacketState packet) {
        List<Field> present = new ArrayList<>(fields);
        present.removeIf(field -> !inputs.get(field).isValid(packet));
        return algorithm.apply(Header.pack(present, packet));
    }

    private static BigInteger crc32(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        return BigInteger.valueOf(crc.getValue());
    }

    private static BigInteger identity(byte[] bytes) {
        return new BigInteger(1, bytes, 0, Math.min(bytes.length, Long.BYTES));
    }
}
