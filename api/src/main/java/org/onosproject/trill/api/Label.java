package org.onosproject.trill.api;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The identifier that keeps tenants apart inside the campus. It is a plain VLAN, carried as one
 * tag, or a 24-bit fine-grained label (X.Y), carried as two tags. VLAN X never equals a label
 * (X.Y).
 */
public final class Label implements Comparable<Label> {
    /** The largest 24-bit value. */
    public static final int MAX_VALUE = 0xFFFFFF;

    private static final int FINE = MAX_VALUE + 1;
    private static final int PART_BITS = 12;
    private static final int MAX_PART = 0xFFF;
    private static final Pattern TEXT =
            Pattern.compile("vlan:(\\d{1,8})|(\\d{1,8}) *\\. *(\\d{1,8})|(\\d{1,9})");

    private final int code;

    private Label(int code) {
        this.code = code;
    }

    public static Label vlan(int vlan) {
        return new Label(VlanSet.checkVlan(vlan) << PART_BITS);
    }

    public static Label fine(int high, int low) {
        checkArgument(
                high >= 0 && high <= MAX_PART && low >= 0 && low <= MAX_PART,
                "each part of a label is 0 to 4095, not %s.%s",
                high,
                low);
        return fine(high << PART_BITS | low);
    }

    public static Label fine(int value) {
        checkArgument(
                value >= 0 && value <= MAX_VALUE, "a label is 0 to %s, not %s", MAX_VALUE, value);
        return new Label(FINE | value);
    }

    /** Reads {@code "X.Y"}, a 24-bit number, or {@code "vlan:N"}. */
    public static Label parse(String text) {
        Matcher parts = TEXT.matcher(text.strip().toLowerCase(Locale.ROOT));
        checkArgument(parts.matches(), "a label is \"X.Y\" or a 24-bit number");
        if (parts.group(1) != null) {
            return vlan(Integer.parseInt(parts.group(1)));
        }
        return parts.group(2) != null
                ? fine(Integer.parseInt(parts.group(2)), Integer.parseInt(parts.group(3)))
                : fine(Integer.parseInt(parts.group(4)));
    }

    /** The inverse of {@link #code()}. */
    public static Label ofCode(int code) {
        return (code & FINE) != 0 ? fine(code & MAX_VALUE) : vlan(code >> PART_BITS);
    }

    public boolean isFine() {
        return (code & FINE) != 0;
    }

    /** The ID in the first tag: X, or the VLAN. */
    public int high() {
        return code >> PART_BITS & MAX_PART;
    }

    /** The ID in the second tag: Y. Zero for a VLAN, which has no second tag. */
    public int low() {
        return code & MAX_PART;
    }

    /** X and Y as one 24-bit number. */
    public int value() {
        return code & MAX_VALUE;
    }

    /** A 25-bit number, never zero, that is different for every VLAN and every label. */
    public int code() {
        return code;
    }

    @Override
    public int compareTo(Label other) {
        return Integer.compare(code, other.code);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Label && ((Label) other).code == code;
    }

    @Override
    public int hashCode() {
        // Labels often differ in X alone, which would leave the low bits equal.
        return code * 0x9E3779B1;
    }

    @Override
    public String toString() {
        return isFine() ? high() + "." + low() : "vlan:" + high();
    }
}
