package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.trill.api.Label;

/**
 * The labels that went out of use last. They are not allocated, because a switch that is out of
 * reach may still hold their rules.
 */
final class FreedLabels {
    /** So many are remembered, or all those of the last change if it freed more. */
    static final int REMEMBERED = 1024;

    private FreedLabels() {}

    /** The values of the labels. */
    static RangeSet<Integer> of(StoredConfig stored) {
        return TreeRangeSet.create(Lists.transform(stored.freedLabels(), FreedLabels::parse));
    }

    static void add(RangeSet<Integer> values, Label label) {
        values.add(Range.closedOpen(label.value(), label.value() + 1));
    }

    /** The ranges of freed labels after a change, the latest first. */
    static List<String> after(DecodedConfig before, DecodedConfig after) {
        RangeSet<Integer> freed = usedOnlyBy(before, after);
        freed.removeAll(usedOnlyBy(after, before));
        List<String> known = before.stored().freedLabels();
        List<String> given = after.stored().freedLabels();
        Set<String> ranges =
                new LinkedHashSet<>(
                        !freed.isEmpty() ? format(freed) : known.isEmpty() ? given : known);
        int count = ranges.stream().mapToInt(FreedLabels::size).sum();
        for (List<String> older : List.of(known, given)) {
            for (String range : older) {
                if (count < REMEMBERED && ranges.add(range)) {
                    count += size(range);
                }
            }
        }
        return List.copyOf(ranges);
    }

    /** The labels of the tenants and of the document, as far as these differ from the other's. */
    private static RangeSet<Integer> usedOnlyBy(DecodedConfig config, DecodedConfig other) {
        RangeSet<Integer> values = TreeRangeSet.create();
        config.tenantsNotIn(other).forEach(tenant -> add(values, requireNonNull(tenant.label())));
        if (!config.hasDocumentOf(other)) {
            CampusConfig document = config.document();
            Stream.concat(document.ports().values().stream(), Stream.of(document.portDefaults()))
                    .forEach(port -> port.labels().values().forEach(at -> add(values, at)));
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
