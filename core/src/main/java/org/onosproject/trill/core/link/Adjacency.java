package org.onosproject.trill.core.link;

import org.onosproject.trill.api.VlanSet;

/** One of our ports hears another. Each direction is an adjacency of its own. */
final class Adjacency {
    /** With one probe in flight, this many intervals mean that three have gone unanswered. */
    private static final double ECHO_PATIENCE = 3.5;

    /** This many mean that at least one has. */
    private static final double ECHO_OVERDUE = 1.5;

    /**
     * The leader repeats an overdue echo this often, in milliseconds, if it has the processor. One
     * that is held up sends fewer, and a few losses do not tell a failed trunk from a full one.
     */
    private static final long ECHO_REPEAT = 50;

    /** A trunk that loses this many echoes in a row has failed, if they span the patience. */
    private static final long ECHO_LOSSES = 12;

    private final Port receiver;
    private final Port sender;
    private final EchoLoss loss = new EchoLoss();
    private long heardAt;
    private long senderTime;
    private long echoedAt;
    private long unansweredEchoes;
    private long watchedSince;
    private boolean answering;
    private int sentVlan = VlanSet.NO_VLAN;
    private int arrivedVlan = VlanSet.NO_VLAN;
    private long vlanHeardAt;

    Adjacency(Port receiver, Port sender) {
        this.receiver = receiver;
        this.sender = sender;
        heard();
        startWatching();
    }

    Port receiver() {
        return receiver;
    }

    Port sender() {
        return sender;
    }

    void heard() {
        heardAt = receiver.rbridge().time();
        senderTime = sender.rbridge().time();
    }

    /** Remembers a VLAN that joins the two ports, for as long as it keeps doing so. */
    void heardOn(int sent, int arrived, long helloInterval) {
        long time = receiver.rbridge().time();
        if (sentVlan == VlanSet.NO_VLAN
                || sentVlan == sent
                || time - vlanHeardAt > helloInterval * 3 / 2) {
            sentVlan = sent;
            arrivedVlan = arrived;
            vlanHeardAt = time;
        }
    }

    int sentVlan() {
        return sentVlan;
    }

    int arrivedVlan() {
        return arrivedVlan;
    }

    /** The sender could speak, and the receiver could listen, for the whole Holding Time. */
    boolean hasExpired(long holdingTime) {
        return receiver.rbridge().time() - heardAt > holdingTime
                && sender.rbridge().time() - senderTime > holdingTime;
    }

    /** Whether the sender's datapath reflects the receiver's echoes. */
    boolean isAnswering() {
        return answering;
    }

    void echoRequested() {
        unansweredEchoes++;
        // A switch that is held up loses its own echoes, and that is no fault of its trunks.
        if (isTrunk() && receiver.rbridge().isResponsive()) {
            loss.requested();
        }
    }

    /** Tells whether that is news. */
    boolean echoed() {
        keepAnswering();
        if (isTrunk()) {
            loss.returned();
        }
        boolean news = !answering;
        answering = true;
        return news;
    }

    /**
     * An echo from either end has crossed their cable both ways. That shows all that a Hello or the
     * other end's echo would, so the cable lasts although congestion drops those.
     */
    void cableEchoed() {
        heard();
        if (answering) {
            keepAnswering();
        }
    }

    private boolean isTrunk() {
        return receiver.trunk().isAdmitted() && sender.trunk().isAdmitted();
    }

    boolean isLossyTrunk() {
        return isTrunk() && loss.isHigh();
    }

    private void keepAnswering() {
        echoedAt = receiver.rbridge().clock().proven();
        unansweredEchoes = 0;
    }

    /** It answered an earlier leader, and has the usual time to answer this one. */
    void presumeAnswering() {
        restartEchoTimer();
        answering = true;
    }

    /** Whether the sender still counts as answering, although its last echo is missing. */
    boolean isEchoOverdue(long probeInterval) {
        return answering && unansweredFor() >= ECHO_OVERDUE * probeInterval;
    }

    /** Tells whether the sender has just been found not to answer. */
    boolean checkEchoes(long probeInterval) {
        long losses = isTrunk() ? Math.min(ECHO_LOSSES, 3 * probeInterval / ECHO_REPEAT) : 0;
        if (answering
                && unansweredFor() >= ECHO_PATIENCE * probeInterval
                && unansweredEchoes >= losses) {
            answering = false;
            // The trunk is down, which is not the same as lossy.
            loss.restartSample();
            return true;
        }
        return false;
    }

    /** The sender has gone out of touch: from now on only echoes tell whether it is there. */
    void startWatching() {
        watchedSince = receiver.rbridge().time();
        restartEchoTimer();
    }

    /** The sender was alive until now, whether or not its echoes arrived. */
    void restartEchoTimer() {
        echoedAt = receiver.rbridge().time();
        unansweredEchoes = 0;
    }

    long watchedFor() {
        return receiver.rbridge().time() - watchedSince;
    }

    long unansweredFor() {
        return receiver.rbridge().clock().proven() - echoedAt;
    }
}
