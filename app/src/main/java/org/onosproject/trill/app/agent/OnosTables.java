package org.onosproject.trill.app.agent;

import java.util.Collection;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.trill.app.compat.FlowResync;
import org.onosproject.trill.app.compat.FlowStoreAccess;
import org.onosproject.trill.app.compat.Listing;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.onosproject.trill.dataplane.reconcile.GroupTable;

/** The tables of a switch that ONOS writes and polls, through its flow and group stores. */
final class OnosTables implements SwitchTables {
    private final FlowStoreAccess.Entries entries;
    private final FlowResync resync;
    private final OnosFlowTable flows;
    private final GroupTable groups;
    private final SwitchDriver.Connection connection;

    OnosTables(
            FlowStoreAccess.Entries entries,
            FlowResync resync,
            OnosFlowTable flows,
            GroupTable groups,
            SwitchDriver.Connection connection) {
        this.entries = entries;
        this.resync = resync;
        this.flows = flows;
        this.groups = groups;
        this.connection = connection;
    }

    /** A poll of an earlier session may still import rules that have gone since. */
    @Override
    public boolean mayAdvance() {
        return resync.isPurged() || !connection.isPolling();
    }

    @Override
    public boolean advance(long now) {
        return resync.advance(now);
    }

    @Override
    public void advanced(boolean done) {
        if (done) {
            connection.polled();
        } else if (resync.awaitsPoll()) {
            connection.awaitingPoll();
        }
    }

    @Override
    public boolean takesRulesUnread() {
        return resync.isPurged();
    }

    @Override
    public Listing list() {
        return entries.list();
    }

    @Override
    public boolean isUnchangedSince(long time) {
        return connection.isUnchangedSince(time);
    }

    @Override
    public FlowTable flows() {
        return connection.verified(flows);
    }

    @Override
    public GroupTable groups() {
        return groups;
    }

    @Override
    public void restore(Collection<FlowEntry> others) {
        others.forEach(entries::enter);
    }

    @Override
    public long lastWrite() {
        return flows.lastWrite();
    }
}
