package org.onosproject.trill.core.plan;

import org.immutables.value.Value;

/** The value of one counter. It is a total, so a reading that is lost or repeated does no harm. */
@Value.Immutable
public interface Reading {
    /** Names the counter within its switch. Every master gives it the same. */
    long key();

    Tally tally();

    long frames();

    @Value.Default
    default long bytes() {
        return 0;
    }

    /** The milliseconds between the last two polls of the counter, or 0 if that is not known. */
    @Value.Default
    default long interval() {
        return 0;
    }

    /** The frames a second in that interval. */
    @Value.Default
    default double frameRate() {
        return 0;
    }

    @Value.Default
    default double byteRate() {
        return 0;
    }

    /** The milliseconds since the counter was at zero, or the largest number if not known. */
    @Value.Default
    default long age() {
        return Long.MAX_VALUE;
    }

    /** The counter has gone. The next one with this key starts from zero. */
    @Value.Default
    default boolean last() {
        return false;
    }
}
