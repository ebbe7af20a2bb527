package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import java.util.ArrayList;
import java.util.BitSet;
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
    static BitSet of(StoredConfig stored) {
        BitSet values = new BitSet();
        for (String text : stored.freedLabels()) {
            Range<Integer> range = parse(text);
            values.set(range.lowerEndpoint(), range.upperEndpoint() + 1);
        }
        return values;
    }

    /** The ranges of freed labels after a change, the latest first. */
    static List<String> after(DecodedConfig before, DecodedConfig after) {
        BitSet freed = usedOnlyBy(before, after);
        freed.andNot(usedOnlyBy(after, before));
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
    private static BitSet usedOnlyBy(DecodedConfig config, DecodedConfig other) {
        BitSet values = new BitSet();
        config.tenantsNotIn(other)
                .forEach(tenant -> values.set(requireNonNull(tenant.label()).value()));
        if (!config.hasDocumentOf(other)) {
            CampusConfig document = config.document();
            Stream.concat(document.ports().values().stream(), Stream.of(document.portDefaults()))
                    .forEach(port -> port.labels().values().forEach(at -> values.set(at.value())));
        }
        return values;
    }

    private static List<String> format(BitSet values) {
        List<String> ranges = new ArrayList<>();
        int first = values.nextSetBit(0);
        while (first >= 0) {
            int last = values.nextClearBit(first) - 1;
            ranges.add(Label.fine(first) + (first == last ? "" : "-" + Label.fine(last)));
            first = values.nextSetBit(last + 1);
        }
        return ranges;
    }

    private static int size(String text) {
        Range<Integer> range = parse(text);
        return range.upperEndpoint() - range.lowerEndpoint() + 1;
    }

    private static Range<Integer> parse(String text) {
        try {
            List<Label> ends =
                    Lists.transform(Splitter.on('-').limit(2).splitToList(text), Values::fineLabel);
            int first = ends.get(0).value();
            int last = ends.get(ends.size() - 1).value();
            checkArgument(first <= last, "the range runs backwards");
            return Range.closed(first, last);
        } catch (IllegalArgumentException e) {
            throw new InvalidConfigException(
                    "freedLabels", text, "not a range of labels: " + e.getMessage());
        }
    }
}
