package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;

/** Packs items, such as sub-TLVs, into as many TLVs of one type as they need, in order. */
final class TlvPacker {
    private final int type;
    private final byte[] prefix;
    private final List<ByteWriter> values = new ArrayList<>();

    /** Each TLV's value starts with the prefix. */
    TlvPacker(int type, ByteWriter prefix) {
        this.type = type;
        this.prefix = prefix.toBytes();
    }

    /** How many records fit in one sub-TLV, after its fixed fields. */
    int recordsPerSubTlv(int fixedLength, int recordLength) {
        return (IsIs.MAX_TLV_VALUE - prefix.length - 2 - fixedLength) / recordLength;
    }

    void addSubTlv(int subType, ByteWriter value) {
        add(new ByteWriter().tlv(subType, value));
    }

    void add(ByteWriter item) {
        if (values.isEmpty()
                || Iterables.getLast(values).size() + item.size() > IsIs.MAX_TLV_VALUE) {
            values.add(new ByteWriter().bytes(prefix));
        }
        Iterables.getLast(values).bytes(item.toBytes());
    }

    List<byte[]> tlvs() {
        return values.stream()
                .map(value -> new ByteWriter().tlv(type, value).toBytes())
                .collect(toImmutableList());
    }
}
