package org.onosproject.trill.core.link.model;

/**
 * Times the echoes of one adjacency. The receiver requests them, and the sender's datapath reflects
 * them.
 */
public final class EchoMonitor {
    /** With one probe in flight, this many intervals mean that three have gone unanswered. */
    private static final double FAIL_AFTER = 3.5;

    /** This many intervals mean that at least one probe has gone unanswered. */
    private static final double OVERDUE = 1.5;

    /**
     * A trunk has failed when it loses this many echoes in a row, over at least {@link
     * #FAIL_AFTER}. Time alone is not enough: a busy leader sends few echoes, and a few losses do
     * not distinguish a failed trunk from a congested one.
     */
    private static final long LOSSES = 12;

    private final Port receiver;
    private final Port sender;
    private final EchoLoss loss = new EchoLoss();
    private long echoedAt;
    private long unanswered;
    private long watchedSince;
    private boolean answering;

    EchoMonitor(Port receiver, Port sender) {
        this.receiver = receiver;
        this.sender = sender;
        startWatching();
    }

    /**
     * Counts another echo that crossed the same cable as an answer, unless the sender has already
     * failed.
     */
    void crossedCable() {
        if (answering) {
            keepAnswering();
        }
    }

    /** Whether the sender's datapath reflects the receiver's echoes. */
    public boolean isAnswering() {
        return answering;
    }

    public void requested() {
        unanswered++;
        // A switch with a slow control channel loses its own echoes. Its trunks are not at fault.
        if (isTrunk() && receiver.rbridge().isResponsive()) {
            loss.requested();
        }
    }

    /** Notes an answer. Returns true if the sender was not answering before. */
    public boolean returned() {
        keepAnswering();
        if (isTrunk()) {
            loss.returned();
        }
        boolean news = !answering;
        answering = true;
        return news;
    }

    private boolean isTrunk() {
        return receiver.trunk().isAdmitted() && sender.trunk().isAdmitted();
    }

    boolean isLossyTrunk() {
        return isTrunk() && loss.isHigh();
    }

    private void keepAnswering() {
        echoedAt = receiver.rbridge().clock().proven();
        unanswered = 0;
    }

    /**
     * Treats the sender as answering, because it answered an earlier leader. It has the usual time
     * to answer this one.
     */
    public void presumeAnswering() {
        restartTimer();
        answering = true;
    }

    /** Whether the sender still counts as answering, although its last echo is missing. */
    public boolean isOverdue(long probeInterval) {
        return answering && unansweredFor() >= OVERDUE * probeInterval;
    }

    /** Returns true if this call finds that the sender has stopped answering. */
    public boolean checkFailure(long probeInterval, long tickInterval) {
        // An overdue echo is repeated at each tick, so a short probe interval allows fewer.
        long losses = isTrunk() ? Math.min(LOSSES, 3 * probeInterval / tickInterval) : 0;
        if (answering && unansweredFor() >= FAIL_AFTER * probeInterval && unanswered >= losses) {
            answering = false;
            // The trunk is down, which is not the same as lossy.
            loss.restartSample();
            return true;
        }
        return false;
    }

    /**
     * Starts the timers when the sender's switch gains or loses synchronization. Without it, only
     * echoes show whether the sender is still there.
     */
    public void startWatching() {
        postponeFence();
        restartTimer();
    }

    /** Starts the count towards {@code fenceAfter} again. */
    public void postponeFence() {
        watchedSince = receiver.rbridge().time();
    }

    /** Counts the sender as alive until now, whether or not its echoes arrived. */
    public void restartTimer() {
        echoedAt = receiver.rbridge().time();
        unanswered = 0;
    }

    public long watchedFor() {
        return receiver.rbridge().time() - watchedSince;
    }

    public long unansweredFor() {
        return receiver.rbridge().clock().proven() - echoedAt;
    }
}
