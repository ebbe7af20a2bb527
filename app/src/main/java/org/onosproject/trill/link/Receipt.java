package org.onosproject.trill.link;

/** Says when a switch has confirmed the changes that were made up to some moment. */
final class Receipt {
    private final RBridge rbridge;
    private long revision = Long.MAX_VALUE;

    Receipt(RBridge rbridge) {
        this.rbridge = rbridge;
    }

    void sentAs(long planRevision) {
        revision = planRevision;
    }

    boolean isConfirmed() {
        return rbridge.confirmedRevision() >= revision;
    }
}
