package org.onosproject.trill.core.link.model;

/** Tracks whether a switch has confirmed the changes that were made up to some moment. */
public final class PendingAck {
    private final RBridge rbridge;
    private long revision = Long.MAX_VALUE;

    PendingAck(RBridge rbridge) {
        this.rbridge = rbridge;
    }

    void sentAs(long planRevision) {
        revision = planRevision;
    }

    /** Whether the switch has acknowledged the changes, even a moment ago. */
    boolean isAcknowledged() {
        return rbridge.acknowledgedRevision() >= revision;
    }

    /** Whether the switch has acknowledged the changes, and the settle time has passed since. */
    public boolean isConfirmed() {
        return rbridge.confirmedRevision() >= revision;
    }
}
