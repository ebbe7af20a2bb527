package org.onosproject.trill.api.view;

import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** How far a capture has come. */
@Value.Immutable
public interface CaptureView {
    enum State {
        /** The switch has yet to confirm the capture's rules. */
        STARTING,
        RUNNING,
        /** It has reached one of its bounds. */
        DONE,
        /** It could not start, or was cut short. */
        FAILED
    }

    long id();

    State state();

    /** Why it has failed. */
    @Nullable String cause();

    /** The list is empty until the capture is done. */
    List<CapturedFrame> frames();

    /** Frames came so fast that the switch's limit on copies may have left some out. */
    @Value.Default
    default boolean limited() {
        return false;
    }
}
