package org.onosproject.trill.core.packet;

import org.jspecify.annotations.Nullable;

/** Names one LSP: its originator's system ID, a pseudonode number, and a fragment number. */
public final class LspId implements Comparable<LspId> {
    public static final LspId FIRST = new LspId(0);
    public static final LspId LAST = new LspId(-1);

    private final long value;

    private LspId(long value) {
        this.value = value;
    }

    /** From all eight octets. */
    public static LspId of(long value) {
        return new LspId(value);
    }

    public static LspId of(NodeId node, int fragment) {
        return new LspId(node.value() << Byte.SIZE | fragment);
    }

    public long value() {
        return value;
    }

    public NodeId node() {
        return NodeId.of(value >>> Byte.SIZE);
    }

    public SystemId system() {
        return node().system();
    }

    public int fragment() {
        return (int) value & 0xFF;
    }

    @Override
    public int compareTo(LspId other) {
        return Long.compareUnsigned(value, other.value);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LspId && ((LspId) other).value == value;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(value);
    }

    @Override
    public String toString() {
        return String.format("%s-%02x", node(), fragment());
    }
}
