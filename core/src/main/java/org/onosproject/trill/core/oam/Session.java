package org.onosproject.trill.core.oam;

import java.util.List;

/** One ping, or one verification of a tree. */
public abstract class Session {
    Session() {}

    /**
     * The frames of the next round. It is called when those of the last round are answered or given
     * up. If there are none, the session has ended.
     */
    abstract List<Transaction> nextRound();

    /** Gives the result to whoever asked. */
    abstract void finish();
}
