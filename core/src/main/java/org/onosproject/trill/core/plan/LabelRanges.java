package org.onosproject.trill.core.plan;

import com.google.common.collect.BoundType;
import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.function.Consumer;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;

/**
 * Numbers the VLANs and then the fine-grained labels without a gap, so that ranges of them can be
 * joined and counted. Each range of these ordinals includes its lower end and not its upper one.
 */
final class LabelRanges {
    private static final int FIRST_FINE = VlanSet.MAX - VlanSet.MIN + 1;

    static final Range<Integer> VLANS = Range.closedOpen(0, FIRST_FINE);
    static final Range<Integer> FINE =
            Range.closedOpen(FIRST_FINE, FIRST_FINE + Label.MAX_VALUE + 1);
    static final Range<Integer> ALL = VLANS.span(FINE);

    private LabelRanges() {}

    static int ordinal(Label label) {
        return label.isFine() ? FIRST_FINE + label.value() : label.high() - VlanSet.MIN;
    }

    static Label label(int ordinal) {
        return ordinal < FIRST_FINE
                ? Label.vlan(ordinal + VlanSet.MIN)
                : Label.fine(ordinal - FIRST_FINE);
    }

    /** The labels (X.*), for each X from one VLAN ID to another. */
    static Range<Integer> withFirstTag(int least, int greatest) {
        return Range.closedOpen(
                ordinal(Label.fine(least, 0)), ordinal(Label.fine(greatest + 1, 0)));
    }

    /** The ordinals of those labels that exist in a profile. */
    static RangeSet<Integer> ordinals(RangeSet<Label> labels, Profile profile) {
        RangeSet<Integer> ordinals = TreeRangeSet.create();
        for (Range<Label> range : labels.asRanges()) {
            int lower = ALL.lowerEndpoint();
            int upper = ALL.upperEndpoint();
            if (range.hasLowerBound()) {
                lower =
                        ordinal(range.lowerEndpoint())
                                + (range.lowerBoundType() == BoundType.OPEN ? 1 : 0);
            }
            if (range.hasUpperBound()) {
                upper =
                        ordinal(range.upperEndpoint())
                                + (range.upperBoundType() == BoundType.OPEN ? 0 : 1);
            }
            ordinals.add(Range.closedOpen(lower, upper));
        }
        if (!profile.allows(Label.fine(0))) {
            ordinals.removeAll(
                    ImmutableRangeSet.<Integer>builder()
                            .add(VLANS)
                            .add(withFirstTag(VlanSet.MIN, VlanSet.MAX))
                            .build()
                            .complement());
        }
        return ordinals;
    }

    /** The ordinals that are in just one of the two. */
    static RangeSet<Integer> differences(RangeSet<Integer> one, RangeSet<Integer> other) {
        RangeSet<Integer> differences = TreeRangeSet.create(one);
        differences.removeAll(other);
        RangeSet<Integer> gained = TreeRangeSet.create(other);
        gained.removeAll(one);
        differences.addAll(gained);
        return differences;
    }

    static int size(RangeSet<Integer> ordinals) {
        return ordinals.asRanges().stream()
                .mapToInt(range -> range.upperEndpoint() - range.lowerEndpoint())
                .sum();
    }

    static void forEach(RangeSet<Integer> ordinals, Consumer<Label> action) {
        for (Range<Integer> range : ordinals.asRanges()) {
            for (int ordinal = range.lowerEndpoint(); ordinal < range.upperEndpoint(); ordinal++) {
                action.accept(label(ordinal));
            }
        }
    }
}
