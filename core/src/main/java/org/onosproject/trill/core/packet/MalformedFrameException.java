package org.onosproject.trill.core.packet;

/** The one way in which a parser of this package refuses its input. The message is the reason. */
public class MalformedFrameException extends Exception {
    private static final long serialVersionUID = 1L;

    public MalformedFrameException(String reason) {
        // Any station can cause one with each frame, so it must be cheap: no stack trace.
        super(reason, null, false, false);
    }

    static void require(boolean condition, String reason) throws MalformedFrameException {
        if (!condition) {
            throw new MalformedFrameException(reason);
        }
    }
}
