package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.base.Suppliers;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.onosproject.trill.api.Label;

/**
 * The labels that went out of use last. They are not allocated, because a switch that is out of
 * reach may still hold their rules.
 */
final class FreedLabels {
    /** So many are remembered, or all those of the last change if it freed more. */
    static final int REMEMBERED = 1024;

    /** The latest come first. */
    final List<String> ranges;

    private final Supplier<RangeSet<Integer>> values = Suppliers.memoize(this::parseAll);

    FreedLabels(List<String> ranges) {
        this.ranges = List.copyOf(ranges);
    }

    /** The values of the labels. It throws {@link InvalidConfigException} if a range is damaged. */
    RangeSet<Integer> values() {
        return values.get();
    }

    private RangeSet<Integer> parseAll() {
        return TreeRangeSet.create(Lists.transform(ranges, FreedLabels::parse));
    }

    static void add(RangeSet<Integer> values, Label label) {
        values.add(Range.closedOpen(label.value(), label.value() + 1));
    }

    /** The labels after an edit, which may give a list of its own, as a backup does. */
    FreedLabels after(TenantChange change, List<String> given) {
        RangeSet<Integer> freed = used(change.left, change, change.former);
        freed.removeAll(used(change.joined, change, change.document));
        if (freed.isEmpty() && given.isEmpty()) {
            return this;
        }
        Set<String> next =
                new LinkedHashSet<>(
                        !freed.isEmpty() ? format(freed) : ranges.isEmpty() ? given : ranges);
        int count = next.stream().mapToInt(FreedLabels::size).sum();
        for (String range : Iterables.concat(ranges, given)) {
            if (count < REMEMBERED && next.add(range)) {
                count += size(range);
            }
        }
        return new FreedLabels(List.copyOf(next));
    }

    /** With how many of an earlier list's first ranges this list ends. */
    int keptOf(FreedLabels earlier) {
        int start = earlier.ranges.isEmpty() ? -1 : ranges.indexOf(earlier.ranges.get(0));
        int kept = start < 0 ? 0 : ranges.size() - start;
        return kept > 0
                        && kept <= earlier.ranges.size()
                        && ranges.subList(start, ranges.size())
                                .equals(earlier.ranges.subList(0, kept))
                ? kept
                : 0;
    }

    /** The labels of some tenants, and those of one side's document if the edit changes that. */
    private static RangeSet<Integer> used(
            List<Tenant> tenants, TenantChange change, DecodedDocument document) {
        RangeSet<Integer> values = TreeRangeSet.create();
        tenants.forEach(tenant -> add(values, requireNonNull(tenant.label())));
        if (change.changesDocument()) {
            document.labelUsers.keySet().forEach(label -> add(values, label));
        }
        return values;
    }

    private static List<String> format(RangeSet<Integer> values) {
        List<String> ranges = new ArrayList<>();
        for (Range<Integer> range : values.asRanges()) {
            Label first = Label.fine(range.lowerEndpoint());
            Label last = Label.fine(range.upperEndpoint() - 1);
            ranges.add(first.equals(last) ? first.toString() : first + "-" + last);
        }
        return ranges;
    }

    private static int size(String text) {
        Range<Integer> range = parse(text);
        return range.upperEndpoint() - range.lowerEndpoint();
    }

    private static Range<Integer> parse(String text) {
        try {
            List<Label> ends =
                    Lists.transform(Splitter.on('-').limit(2).splitToList(text), Values::fineLabel);
            int first = ends.get(0).value();
            int last = ends.get(ends.size() - 1).value();
            checkArgument(first <= last, "the range runs backwards");
            return Range.closedOpen(first, last + 1);
        } catch (IllegalArgumentException e) {
            throw new InvalidConfigException(
                    "freedLabels", text, "not a range of labels: " + e.getMessage());
        }
    }
}
