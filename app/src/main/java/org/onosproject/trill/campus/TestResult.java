package org.onosproject.trill.campus;

/** What has become of the frames of one {@link ForwardingTest}. */
final class TestResult {
    /** A test fails when this many frames in a row are lost, so that congestion fails none. */
    private static final int LOSSES = 8;

    /** They must also span this much of both switches' protocol time, in milliseconds. */
    private static final long PATIENCE = 3500;

    enum Verdict {
        UNKNOWN,
        PASSING,
        FAILING
    }

    private Verdict verdict;
    private int unanswered;
    private long senderTime;
    private long receiverTime;

    TestResult(Verdict verdict) {
        this.verdict = verdict;
    }

    Verdict verdict() {
        return verdict;
    }

    /** How many frames have been sent since one last arrived. */
    int unanswered() {
        return unanswered;
    }

    /** Whether it has passed, and its last frame has not arrived. */
    boolean isOverdue() {
        return verdict == Verdict.PASSING && unanswered > 0;
    }

    void sent(long atSender, long atReceiver) {
        if (unanswered++ == 0) {
            senderTime = atSender;
            receiverTime = atReceiver;
        }
    }

    void arrived() {
        verdict = Verdict.PASSING;
        unanswered = 0;
    }

    void judge(long atSender, long atReceiver) {
        if (unanswered >= LOSSES
                && atSender - senderTime >= PATIENCE
                && atReceiver - receiverTime >= PATIENCE) {
            verdict = Verdict.FAILING;
        }
    }

    /** Frames that were lost while a switch was out of touch prove nothing. */
    void interrupted() {
        unanswered = 0;
    }
}
