package org.onosproject.trill.app.leader;

import com.google.common.primitives.Longs;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Spaces out a look at the whole campus, so that on a large one it takes only a small share of the
 * event loop's time.
 */
final class Pace {
    /** The pause after a look is so many times as long as the look. */
    private static final int FACTOR = 20;

    private final long least;
    private final long most;
    private long due;

    /** The bounds of a pause are in milliseconds. */
    Pace(long least, long most) {
        this.least = least;
        this.most = most;
    }

    /** The result is empty if the last look was too recent. */
    <T> Optional<T> ifDue(LeaderStateView state, Supplier<T> look) {
        long started = state.now();
        if (started < due) {
            return Optional.empty();
        }
        T seen = look.get();
        due = state.now() + Longs.constrainToRange(FACTOR * (state.now() - started), least, most);
        return Optional.of(seen);
    }
}
