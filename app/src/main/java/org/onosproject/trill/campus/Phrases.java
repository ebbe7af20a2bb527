package org.onosproject.trill.campus;

import static java.util.stream.Collectors.joining;

import java.util.Collection;

/** Lists within sentences. */
final class Phrases {
    private Phrases() {}

    /** The first few items, and how many more there are. */
    static String some(Collection<?> items, int limit, String separator) {
        String first =
                items.stream().limit(limit).map(Object::toString).collect(joining(separator));
        return items.size() > limit
                ? first + separator + "and " + (items.size() - limit) + " more"
                : first;
    }
}
