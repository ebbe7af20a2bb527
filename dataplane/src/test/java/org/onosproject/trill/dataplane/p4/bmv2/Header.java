package org.onosproject.trill.dataplane.p4.bmv2;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A header or a block of metadata. Its fields have adjacent slots, and its validity the next. */
final class Header {
    final boolean metadata;
    final List<Field> fields = new ArrayList<>();
    final Field valid;
    final int firstSlot;
    final int bytes;

    Header(JsonNode header, JsonNode type, int firstSlot) {
        Json.only(header, "header_type", "metadata", "pi_omit");
        Json.only(type, "fields");
        this.firstSlot = firstSlot;
        metadata = header.get("metadata").asBoolean();
        for (JsonNode field : type.get("fields")) {
            if (!field.get(1).isInt() || field.path(2).asBoolean() || field.path(3).asBoolean()) {
                throw Json.unknown("signed or variable field", field);
            }
            fields.add(
                    new Field(
                            field.get(0).asText(),
                            firstSlot + fields.size(),
                            field.get(1).asInt()));
        }
        valid = new Field("$valid$", firstSlot + fields.size(), 1);
        bytes = fields.stream().mapToInt(field -> field.width).sum() / 8;
    }

    Field field(String name) {
        return Stream.concat(fields.stream(), Stream.of(valid))
                .filter(field -> field.name.equals(name))
                .findAny()
                .orElseThrow(() -> Json.unknown("field", name));
    }

    boolean isValid(PacketState packet) {
        return metadata || valid.get(packet).signum() != 0;
    }

    void clear(PacketState packet) {
        Arrays.fill(packet.values, firstSlot, valid.slot, BigInteger.ZERO);
    }

    /** Copies the validity too. */
    void assign(PacketState packet, Header source) {
        System.arraycopy(
                packet.values, source.firstSlot, packet.values, firstSlot, fields.size() + 1);
    }

    void extract(PacketState packet) {
        BigInteger bits = packet.peek(bytes);
        for (Field field : Lists.reverse(fields)) {
            field.set(packet, bits);
            bits = bits.shiftRight(field.width);
        }
        valid.set(packet, 1);
        packet.parsed += bytes;
    }

    /** The fields one after another. The last byte is filled with zeros. */
    static byte[] pack(List<Field> fields, PacketState packet) {
        // The leading one keeps the leading zeros.
        BigInteger bits = BigInteger.ONE;
        for (Field field : fields) {
            bits = bits.shiftLeft(field.width).or(field.get(packet));
        }
        byte[] bytes = bits.shiftLeft(Math.floorMod(1 - bits.bitLength(), 8)).toByteArray();
        return Arrays.copyOfRange(bytes, 1, bytes.length);
    }
}
