package org.onosproject.trill.api.config;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import java.util.List;

/** Patterns in which {@code *} stands for any characters, or for none. */
final class Glob {
    private static final Splitter STAR = Splitter.on('*');

    private Glob() {}

    static boolean isPattern(String text) {
        return text.indexOf('*') >= 0;
    }

    /** Given another pattern as the text, it says whether the first matches all that that does. */
    static boolean matches(String pattern, String text) {
        if (!isPattern(pattern)) {
            return pattern.equals(text);
        }
        List<String> parts = STAR.splitToList(pattern);
        if (!text.startsWith(parts.get(0))) {
            return false;
        }
        int from = parts.get(0).length();
        for (String part : parts.subList(1, parts.size() - 1)) {
            int at = text.indexOf(part, from);
            if (at < 0) {
                return false;
            }
            from = at + part.length();
        }
        return text.substring(from).endsWith(Iterables.getLast(parts));
    }

    /** How many of its characters stand for themselves. */
    static int literals(String pattern) {
        return CharMatcher.isNot('*').countIn(pattern);
    }

    /** Writes a run of stars as one. */
    static String canonical(String pattern) {
        return CharMatcher.is('*').collapseFrom(pattern, '*');
    }
}
