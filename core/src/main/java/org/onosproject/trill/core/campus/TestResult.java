package org.onosproject.trill.core.campus;

import java.util.List;
import org.onosproject.trill.core.link.model.PendingAck;
import org.onosproject.trill.core.link.model.RBridge;

/** What has become of the frames of one {@link ForwardingTest}. */
final class TestResult {
    /** A test fails when this many frames in a row are lost, so that congestion fails none. */
    private static final int LOSSES = 8;

    /** They must also span this much of both switches' protocol time, in milliseconds. */
    private static final long FAIL_AFTER = 3500;

    enum Verdict {
        UNKNOWN,
        PASSING,
        FAILING
    }

    private Verdict verdict;
    private int unanswered;
    private long senderTime;
    private long receiverTime;

    /**
     * Acknowledgements of the rules that both switches should have held when the first lost frame
     * was sent.
     */
    private List<PendingAck> rules = List.of();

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

    void sent(RBridge sender, RBridge receiver) {
        if (unanswered++ == 0) {
            rules = List.of(sender.pendingAck(), receiver.pendingAck());
            senderTime = sender.time();
            receiverTime = receiver.time();
        }
    }

    /** Whether a frame is lost, perhaps only because a switch has yet to install its rules. */
    boolean awaitsRules() {
        return unanswered > 0 && !rules.stream().allMatch(PendingAck::isConfirmed);
    }

    void arrived() {
        verdict = Verdict.PASSING;
        unanswered = 0;
    }

    /**
     * Fails the test if enough frames are lost. A switch that is slow to install its rules is not
     * at fault: routing round it would only give it and the others more rules to install.
     */
    void updateVerdict(RBridge sender, RBridge receiver) {
        if (awaitsRules()) {
            senderTime = sender.time();
            receiverTime = receiver.time();
        } else if (unanswered >= LOSSES
                && sender.time() - senderTime >= FAIL_AFTER
                && receiver.time() - receiverTime >= FAIL_AFTER) {
            verdict = Verdict.FAILING;
        }
    }

    /** Forgets the lost frames. Losses prove nothing while a switch cannot be tested. */
    void interrupted() {
        unanswered = 0;
    }
}
