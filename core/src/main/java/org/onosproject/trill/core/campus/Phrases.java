package org.onosproject.trill.core.campus;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import org.onosproject.trill.core.link.model.Link;

/** Formats lists for use in messages. */
final class Phrases {
    private Phrases() {}

    static String trunk(Link link) {
        return link.trunkEnds().stream()
                .map(Object::toString)
                .collect(joining(" and ", "the trunk between ", ""));
    }

    /** The first few items, and how many more there are. */
    static String some(Collection<?> items, int limit, String separator) {
        String first =
                items.stream().limit(limit).map(Object::toString).collect(joining(separator));
        return items.size() > limit
                ? first + separator + "and " + (items.size() - limit) + " more"
                : first;
    }
}
