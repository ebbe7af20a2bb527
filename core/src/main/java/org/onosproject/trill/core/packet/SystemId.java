package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkArgument;

import org.jspecify.annotations.Nullable;

/** The 48-bit IS-IS name of an RBridge. */
public final class SystemId implements Comparable<SystemId> {
    private final long value;

    private SystemId(long value) {
        this.value = value;
    }

    public static SystemId of(long value) {
        checkArgument(value >>> 48 == 0, "a system ID has 48 bits, and %s has more", value);
        return new SystemId(value);
    }

    public long value() {
        return value;
    }

    @Override
    public int compareTo(SystemId other) {
        return Long.compare(value, other.value);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SystemId && ((SystemId) other).value == value;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(value);
    }

    @Override
    public String toString() {
        return String.format("%04x.%04x.%04x", value >> 32, value >> 16 & 0xFFFF, value & 0xFFFF);
    }
}
