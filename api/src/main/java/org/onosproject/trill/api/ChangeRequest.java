package org.onosproject.trill.api;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import java.time.Duration;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** Who makes a change and why, for the history, and whether it has to be confirmed. */
@Value.Immutable
public interface ChangeRequest {
    int MAX_COMMENT = 256;
    int MAX_CONFIRM_SECONDS = 86_400;

    /** A login name, or the name of an application. */
    String author();

    @Nullable String comment();

    /** The change undoes itself unless it is confirmed within this time. */
    @Nullable Duration confirmWithin();

    /** The version that the change returns to, if it is a rollback. The event log says so. */
    @Value.Default
    default @Nullable Long rollsBackTo() {
        return null;
    }

    static ImmutableChangeRequest by(String author) {
        return ImmutableChangeRequest.builder().author(author).build();
    }

    /** Returns its argument, or throws if that is too long or is not one line. */
    static String checkComment(String comment) {
        checkArgument(
                comment.length() <= MAX_COMMENT
                        && CharMatcher.javaIsoControl().matchesNoneOf(comment),
                "a comment has at most %s characters, and no control character",
                MAX_COMMENT);
        return comment;
    }

    @Value.Check
    default void check() {
        checkComment(Strings.nullToEmpty(comment()));
        Duration within = confirmWithin();
        checkArgument(
                within == null
                        || (within.toSeconds() >= 1 && within.toSeconds() <= MAX_CONFIRM_SECONDS),
                "a change is confirmed within 1 to %s seconds",
                MAX_CONFIRM_SECONDS);
    }
}
