package org.onosproject.trill.api.config;

import static java.util.Comparator.comparingInt;

import java.util.Collection;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;

/** Guesses which word was meant. */
public final class Spelling {
    private Spelling() {}

    /**
     * Gives the end of an error message. It suggests the nearest known word, or lists them all if
     * none is near.
     */
    public static String hint(String typed, Collection<String> known) {
        String plain = typed.replaceAll("[-_ ]", "").toLowerCase(Locale.ROOT);
        return known.stream()
                .filter(word -> distance(plain, word) >= 0)
                .min(comparingInt(word -> distance(plain, word)))
                .map(word -> "did you mean \"" + word + "\"?")
                .orElse(
                        known.isEmpty()
                                ? "none is expected here"
                                : "expected one of " + String.join(", ", known));
    }

    /** The edit distance, or a negative number if the words differ by more than a typing error. */
    @SuppressWarnings("deprecation") // It moved to commons-text, which ONOS 2.7 does not load.
    private static int distance(String plain, String word) {
        return StringUtils.getLevenshteinDistance(
                plain, word.toLowerCase(Locale.ROOT), Math.max(2, word.length() / 3));
    }
}
