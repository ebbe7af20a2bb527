package org.onosproject.trill.app.store;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;

/** Bounds the text of events, which holds what users have written. */
public final class EventText {
    private static final int MAX_MESSAGE = 1000;
    private static final int MAX_NAME = 256;
    private static final CharMatcher LINE_BREAKS =
            CharMatcher.javaIsoControl().or(CharMatcher.anyOf("\u2028\u2029"));

    private EventText() {}

    /**
     * The event as it is stored: each text is one line of bounded length, so that none can pose as
     * another event.
     */
    public static ImmutableEventView bounded(EventView event) {
        String login = event.login();
        return ImmutableEventView.builder()
                .from(event)
                .subject(shorten(event.subject(), MAX_NAME))
                .message(shorten(event.message(), MAX_MESSAGE))
                .object(shorten(requireNonNull(event.object()), MAX_NAME))
                .login(login == null ? null : shorten(login, MAX_NAME))
                .build();
    }

    /** It never cuts a character in two. */
    static String shorten(String text, int most) {
        String line = LINE_BREAKS.replaceFrom(text, ' ');
        return line.codePointCount(0, line.length()) <= most
                ? line
                : line.substring(0, line.offsetByCodePoints(0, most)) + "...";
    }
}
