package org.onosproject.trill.api;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Range;
import java.util.BitSet;
import java.util.Collection;
import java.util.PrimitiveIterator;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable set of VLAN IDs, written as {@code "10,20-29"}. */
public final class VlanSet implements Iterable<Integer> {
    public static final int MIN = 1;
    public static final int MAX = 4094;

    /** Stands where a VLAN ID is expected and there is none. */
    public static final int NO_VLAN = 0;

    public static final VlanSet NONE = new VlanSet(new BitSet());
    public static final VlanSet ALL = range(MIN, MAX);

    private static final Pattern ITEM = Pattern.compile("(\\d{1,9})(?:\\s*-\\s*(\\d{1,9}))?");

    private final BitSet bits;

    private VlanSet(BitSet bits) {
        this.bits = bits;
    }

    public static boolean isVlan(int vlan) {
        return vlan >= MIN && vlan <= MAX;
    }

    /** Returns its argument, or throws if that is no VLAN ID. */
    public static int checkVlan(int vlan) {
        checkArgument(isVlan(vlan), "a VLAN is %s to %s, not %s", MIN, MAX, vlan);
        return vlan;
    }

    public static VlanSet of(int... vlans) {
        return of(IntStream.of(vlans));
    }

    public static VlanSet of(IntStream vlans) {
        BitSet bits = new BitSet();
        vlans.forEach(vlan -> bits.set(checkVlan(vlan)));
        return new VlanSet(bits);
    }

    public static VlanSet copyOf(Collection<Integer> vlans) {
        return of(vlans.stream().mapToInt(Integer::intValue));
    }

    /** From {@code first} to {@code last}, both included. */
    public static VlanSet range(int first, int last) {
        checkArgument(
                checkVlan(first) <= checkVlan(last), "the range %s-%s runs backwards", first, last);
        BitSet bits = new BitSet();
        bits.set(first, last + 1);
        return new VlanSet(bits);
    }

    /** Reads IDs and ranges between commas. Spaces are ignored; blank text is the empty set. */
    public static VlanSet parse(String text) {
        BitSet bits = new BitSet();
        for (String item : Splitter.on(',').trimResults().omitEmptyStrings().split(text)) {
            Matcher ends = ITEM.matcher(item);
            checkArgument(ends.matches(), "VLANs are IDs and ranges, such as \"10,20-29\"");
            int first = Integer.parseInt(ends.group(1));
            int last = ends.group(2) == null ? first : Integer.parseInt(ends.group(2));
            bits.or(range(first, last).bits);
        }
        return new VlanSet(bits);
    }

    public boolean contains(int vlan) {
        return vlan >= MIN && bits.get(vlan);
    }

    public boolean isEmpty() {
        return bits.isEmpty();
    }

    public int size() {
        return bits.cardinality();
    }

    /** The lowest VLAN, or {@link #NO_VLAN} if the set is empty. */
    public int first() {
        return after(NO_VLAN);
    }

    /** The lowest VLAN above the given one, or {@link #NO_VLAN} if there is none. */
    public int after(int vlan) {
        return Math.max(NO_VLAN, bits.nextSetBit(vlan + 1));
    }

    public boolean intersects(VlanSet other) {
        return bits.intersects(other.bits);
    }

    public VlanSet union(VlanSet other) {
        return combine(other, BitSet::or);
    }

    public VlanSet intersect(VlanSet other) {
        return combine(other, BitSet::and);
    }

    public VlanSet minus(VlanSet other) {
        return combine(other, BitSet::andNot);
    }

    public VlanSet filter(IntPredicate test) {
        return of(stream().filter(test));
    }

    private VlanSet combine(VlanSet other, BiConsumer<BitSet, BitSet> operation) {
        BitSet result = BitSet.valueOf(bits.toLongArray());
        operation.accept(result, other.bits);
        return new VlanSet(result);
    }

    /** The runs of consecutive IDs, as closed ranges in ascending order. */
    public ImmutableList<Range<Integer>> ranges() {
        ImmutableList.Builder<Range<Integer>> ranges = ImmutableList.builder();
        int first = first();
        while (first != NO_VLAN) {
            int last = bits.nextClearBit(first) - 1;
            ranges.add(Range.closed(first, last));
            first = after(last);
        }
        return ranges.build();
    }

    public IntStream stream() {
        return bits.stream();
    }

    @Override
    public PrimitiveIterator.OfInt iterator() {
        return stream().iterator();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VlanSet && ((VlanSet) other).bits.equals(bits);
    }

    @Override
    public int hashCode() {
        return bits.hashCode();
    }

    @Override
    public String toString() {
        return ranges().stream().map(VlanSet::format).collect(Collectors.joining(","));
    }

    private static String format(Range<Integer> range) {
        int first = range.lowerEndpoint();
        int last = range.upperEndpoint();
        return first == last ? Integer.toString(first) : first + "-" + last;
    }
}
