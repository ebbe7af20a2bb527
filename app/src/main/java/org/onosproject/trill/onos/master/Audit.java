package org.onosproject.trill.onos.master;

import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.onos.base.ExtraneousRules;

/**
 * Reads which rules a switch really holds, through ONOS's next poll of it.
 *
 * <p>ONOS's books cannot be trusted after a change of master or a reconnection. They are empty
 * after a restart and on a standby node, and list gates that a switch which was away must not get
 * back. So our rules are struck from them, and ONOS imports what it finds. A phantom rule, listed
 * as being removed, shows when that is done: ONOS drops it at the end of a poll.
 */
final class Audit {
    /** How long ONOS may take to work through a poll that the switch has answered. */
    static final long POLL_LAG = 2000;

    private final OnosFlowTable table;
    private final ExtraneousRules extraneous;
    private final FlowRule phantom;
    private final long notBefore;
    private boolean struck;
    private boolean watching;

    /** A poll that was answered before the last write of an earlier session must not count. */
    Audit(OnosFlowTable table, ExtraneousRules extraneous, long lastWrite) {
        this.table = table;
        this.extraneous = extraneous;
        phantom = table.phantom(0);
        notBefore = lastWrite + POLL_LAG;
    }

    /** Whether the books now hold none of our rules that was not read from the switch. */
    boolean hasStruck() {
        return struck;
    }

    /** Call it several times between two polls. Gives whether the switch has been read. */
    boolean advance(long now) {
        if (!struck) {
            // ONOS takes no entry until it has fetched the books of the last master.
            if (!enterPhantom()) {
                return false;
            }
            table.entries().stream().filter(table::isOurs).forEach(table::forget);
            table.forget(phantom);
            struck = now >= notBefore;
        }
        boolean revealing = struck && (extraneous.areImported() || !extraneous.areAllowed());
        boolean polled = watching && revealing && !table.isListed(phantom);
        table.entries().stream()
                .filter(entry -> isImported(entry) && (struck || !table.isOurs(entry)))
                .forEach(this::pin);
        watching = revealing && (watching || restartPhantom());
        return polled;
    }

    private boolean restartPhantom() {
        table.forget(phantom);
        return enterPhantom();
    }

    private boolean enterPhantom() {
        table.enter(new DefaultFlowEntry(phantom, FlowEntryState.PENDING_REMOVE));
        return table.isListed(phantom);
    }

    private static boolean isImported(FlowEntry entry) {
        return !entry.isPermanent() && entry.timeout() == 0;
    }

    private void pin(FlowEntry entry) {
        FlowRule permanent =
                DefaultFlowRule.builder()
                        .forDevice(entry.deviceId())
                        .forTable(entry.table())
                        .withPriority(entry.priority())
                        .withSelector(entry.selector())
                        .withTreatment(entry.treatment())
                        .withCookie(entry.id().value())
                        .makePermanent()
                        .build();
        table.forget(entry);
        table.enter(
                new DefaultFlowEntry(
                        permanent,
                        FlowEntryState.ADDED,
                        entry.life(),
                        entry.packets(),
                        entry.bytes()));
    }
}
