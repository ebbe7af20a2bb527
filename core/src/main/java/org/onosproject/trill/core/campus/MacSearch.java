package org.onosproject.trill.core.campus;

import static java.util.stream.Collectors.joining;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import java.util.List;

/** Reads part of a MAC address in any usual spelling. */
final class MacSearch {
    private static final Splitter GROUPS = Splitter.on(CharMatcher.anyOf(":-. "));
    private static final int OCTETS = 6;

    private MacSearch() {}

    /** Gives octets with colons between them, and longer groups as plain digits. */
    static String canonical(String text) {
        List<String> groups = GROUPS.splitToList(text.replaceFirst("^0[xX]", ""));
        if (groups.stream().anyMatch(group -> group.length() > 2)) {
            return String.join("", groups);
        }
        // BSD's tools leave out the leading zero of each octet. A short last octet alone may be
        // only half typed.
        boolean unpadded =
                groups.size() == OCTETS
                        && groups.subList(0, OCTETS - 1).stream()
                                .anyMatch(group -> group.length() == 1);
        return groups.stream()
                .map(group -> unpadded ? Strings.padStart(group, 2, '0') : group)
                .collect(joining(":"));
    }
}
