package org.onosproject.trill.core.packet;

import org.onosproject.trill.api.TrillJson;

/** TRILL Data breaks a rule, and goes no further. */
public final class DiscardException extends MalformedFrameException {
    private static final long serialVersionUID = 1L;

    private final Discard reason;

    public DiscardException(Discard reason) {
        super("TRILL Data is discarded: " + TrillJson.word(reason));
        this.reason = reason;
    }

    /** The rule that a refusal stands for: a parser that names none has run out of bytes. */
    public static Discard reasonOf(MalformedFrameException refusal) {
        return refusal instanceof DiscardException
                ? ((DiscardException) refusal).reason
                : Discard.TRUNCATED;
    }
}
