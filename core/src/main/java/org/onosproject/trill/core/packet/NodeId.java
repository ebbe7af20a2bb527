package org.onosproject.trill.core.packet;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** The 7-octet IS-IS ID of an RBridge, or of the pseudonode that stands for a LAN. */
@Tuple
@Value.Immutable
public abstract class NodeId implements Comparable<NodeId> {
    public abstract SystemId system();

    /** Zero for an RBridge. */
    public abstract int pseudonode();

    public static NodeId of(long value) {
        return of(SystemId.of(value >>> Byte.SIZE), (int) value & 0xFF);
    }

    public static NodeId of(SystemId rbridge) {
        return of(rbridge, 0);
    }

    public static NodeId of(SystemId system, int pseudonode) {
        return ImmutableNodeId.of(system, pseudonode);
    }

    public long value() {
        return system().value() << Byte.SIZE | pseudonode();
    }

    public boolean isPseudonode() {
        return pseudonode() != 0;
    }

    @Override
    public int compareTo(NodeId other) {
        return Long.compare(value(), other.value());
    }

    @Override
    public final String toString() {
        return String.format("%s.%02x", system(), pseudonode());
    }
}
