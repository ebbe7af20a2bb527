package org.onosproject.trill.api.view;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.concurrent.TimeUnit;
import org.immutables.value.Value;
import org.onosproject.trill.api.config.MirrorSource;

/** Which frames to capture. The capture ends at the first of its bounds. */
@Value.Immutable
public interface CaptureRequest {
    int MAX_FRAMES = 10_000;
    int MAX_SECONDS = 60;

    /** The most that the frames of one capture add up to. */
    int MAX_BYTES = 8 << 20;

    MirrorSource source();

    /** Who asks, for the event log. */
    String login();

    @Value.Default
    default int count() {
        return 100;
    }

    /** How long it runs once the switch copies frames. */
    @Value.Default
    default long millis() {
        return 10_000;
    }

    @Value.Check
    default void check() {
        checkArgument(
                count() > 0 && count() <= MAX_FRAMES, "a capture has 1 to %s frames", MAX_FRAMES);
        checkArgument(
                millis() > 0 && millis() <= TimeUnit.SECONDS.toMillis(MAX_SECONDS),
                "a capture runs for up to %s s",
                MAX_SECONDS);
    }
}
