package org.onosproject.trill.api;

import java.util.List;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.MirrorView;

/**
 * Mirrors and captures, which show stations' frames and so are for administrators. A mirror is
 * created and deleted as any other part of the configuration.
 */
public interface CampusMirrors {
    /** The mirrors, in the order of their names. */
    default List<MirrorView> mirrors() {
        throw new UnsupportedOperationException("this service has no mirrors");
    }

    /**
     * Starts a capture. Follow it with {@link #capture}, and end it with {@link #endCapture}.
     *
     * @throws IllegalArgumentException if the campus has no such port
     * @throws BusyException if the switch, or the campus, runs as many captures as it can
     */
    default CaptureView startCapture(CaptureRequest request) {
        throw new UnsupportedOperationException("this service captures no frames");
    }

    /** The leader ends a capture that nobody has asked about for 10 s. */
    default CaptureView capture(long id) {
        throw new UnsupportedOperationException("this service captures no frames");
    }

    /** Removes a capture's rules, if it still has any, and forgets its frames. */
    default void endCapture(long id) {
        throw new UnsupportedOperationException("this service captures no frames");
    }
}
