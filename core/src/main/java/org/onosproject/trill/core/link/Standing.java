package org.onosproject.trill.core.link;

import org.jspecify.annotations.Nullable;

/** Where a port stood after the last DRB election on its link. */
final class Standing {
    private @Nullable Candidate drb;
    private @Nullable Port ownDrb;
    private boolean suspended;
    private boolean serving;
    private boolean hadCompany;

    void reset() {
        drb = null;
        ownDrb = null;
        serving = false;
        hadCompany = false;
    }

    boolean hasHadCompany() {
        return hadCompany;
    }

    void noteCompany(boolean shared) {
        hadCompany |= shared;
    }

    /** Null before its first election. */
    @Nullable Candidate drb() {
        return drb;
    }

    /** The winner, if that was a port of ours. */
    @Nullable Port ownDrb() {
        return ownDrb;
    }

    void elected(Candidate winner, @Nullable Port ownWinner) {
        drb = winner;
        ownDrb = ownWinner;
    }

    boolean isSuspended() {
        return suspended;
    }

    void setSuspended(boolean duplicate) {
        suspended = duplicate;
    }

    /** Whether it can be Appointed Forwarder. */
    boolean isServing() {
        return serving;
    }

    void setServing(boolean eligible) {
        serving = eligible;
    }
}
