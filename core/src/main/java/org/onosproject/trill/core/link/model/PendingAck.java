package org.onosproject.trill.core.link.model;

/** Says when a switch has confirmed the changes that were made up to some moment. */
public final class PendingAck {
    private final RBridge rbridge;
    private long revision = Long.MAX_VALUE;

    PendingAck(RBridge rbridge) {
        this.rbridge = rbridge;
    }

    void sentAs(long planRevision) {
        revision = planRevision;
    }

    /** Whether the switch has answered, however lately. */
    boolean isAcknowledged() {
        return rbridge.acknowledgedRevision() >= revision;
    }

    /** Whether it has answered, and has had time to settle. */
    public boolean isConfirmed() {
        return rbridge.confirmedRevision() >= revision;
    }
}
