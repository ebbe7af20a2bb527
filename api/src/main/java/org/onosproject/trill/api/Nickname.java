package org.onosproject.trill.api;

import static com.google.common.base.Preconditions.checkArgument;

import org.jspecify.annotations.Nullable;

/** The 16-bit name of an RBridge in TRILL headers (RFC 6325 section 3.7). */
public final class Nickname implements Comparable<Nickname> {
    /** Zero means "no nickname". */
    public static final int MIN = 1;

    /** The values above this one are reserved. */
    public static final int MAX = 0xFFBF;

    private final int value;

    private Nickname(int value) {
        this.value = value;
    }

    public static boolean isValid(int value) {
        return value >= MIN && value <= MAX;
    }

    public static Nickname of(int value) {
        checkArgument(isValid(value), "a nickname is %s to %s, not %s", MIN, MAX, value);
        return new Nickname(value);
    }

    public int value() {
        return value;
    }

    @Override
    public int compareTo(Nickname other) {
        return Integer.compare(value, other.value);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Nickname && ((Nickname) other).value == value;
    }

    @Override
    public int hashCode() {
        return value;
    }

    @Override
    public String toString() {
        return Integer.toString(value);
    }
}
