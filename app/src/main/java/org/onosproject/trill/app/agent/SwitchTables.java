package org.onosproject.trill.app.agent;

import java.util.Collection;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.trill.app.compat.Listing;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.onosproject.trill.dataplane.reconcile.GroupTable;

/** How one session reads and writes the rules and groups of its switch. */
public interface SwitchTables {
    /** Whether {@link #advance} is worth calling now. */
    boolean mayAdvance();

    /** It blocks, and is called until it says that {@link #list} is true of the switch. */
    boolean advance(long now);

    /** Hears each result of {@link #advance}, on the session's thread. */
    default void advanced(boolean done) {}

    /** Whether rules may be written already, if the switch is known to hold none of ours. */
    default boolean takesRulesUnread() {
        return false;
    }

    /**
     * Whether this session has itself emptied a switch that was forwarding, by loading a program.
     */
    default boolean wasReloaded() {
        return false;
    }

    /** It blocks. It throws if the switch cannot be read, and never gives a part for the whole. */
    Listing list();

    /** Whether what {@link #list} gave at that time will still do. */
    default boolean isUnchangedSince(long time) {
        return false;
    }

    FlowTable flows();

    GroupTable groups();

    /** Enters the rules of other applications again that were purged with ours. */
    default void restore(Collection<FlowEntry> others) {}

    /** When this node last sent the switch rules that a poll of ONOS's may have missed. */
    default long lastWrite() {
        return Long.MIN_VALUE;
    }
}
