package org.onosproject.trill.core.link.model;

import org.jspecify.annotations.Nullable;
import org.onosproject.trill.core.packet.NodeId;

/** A port's state after the last DRB election on its link. */
public final class DrbState {
    private @Nullable Candidate drb;
    private @Nullable Port ownDrb;
    private boolean suspended;
    private boolean serving;
    private boolean wasShared;
    private boolean usesPseudonode;
    private @Nullable NodeId lanId;

    void reset() {
        drb = null;
        ownDrb = null;
        serving = false;
        wasShared = false;
        usesPseudonode = false;
        lanId = null;
    }

    boolean wasSharedLink() {
        return wasShared;
    }

    public void noteShared(boolean shared) {
        wasShared |= shared;
    }

    /** The winner, or null before the port's first election. */
    public @Nullable Candidate drb() {
        return drb;
    }

    /** The winner, if that was a port of ours. */
    public @Nullable Port ownDrb() {
        return ownDrb;
    }

    public void elected(Candidate winner, @Nullable Port ownWinner) {
        drb = winner;
        ownDrb = ownWinner;
    }

    boolean isSuspended() {
        return suspended;
    }

    public void setSuspended(boolean duplicate) {
        suspended = duplicate;
    }

    /** Whether it can be Appointed Forwarder. */
    public boolean isServing() {
        return serving;
    }

    public void setServing(boolean eligible) {
        serving = eligible;
    }

    /** The LAN ID that the DRB has chosen. */
    public @Nullable NodeId lanId() {
        return lanId;
    }

    /**
     * Whether an LSP with the LAN ID stands for the link. If not, the DRB bypasses the pseudonode.
     */
    public boolean usesPseudonode() {
        return usesPseudonode;
    }

    /** Returns true if either has changed. */
    public boolean setLanId(NodeId id, boolean withPseudonode) {
        boolean changed = !id.equals(lanId) || usesPseudonode != withPseudonode;
        lanId = id;
        usesPseudonode = withPseudonode;
        return changed;
    }
}
