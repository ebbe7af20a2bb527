package org.onosproject.trill.app.compat;

import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;

/**
 * Reads which rules a switch really holds, through ONOS's next poll of it.
 *
 * <p>ONOS's flow store cannot be trusted after a change of master or a reconnection. It is empty
 * after a restart and on a standby node, and it lists gates that a switch which was away must not
 * get back. So our rules are dropped from it, and ONOS imports what it finds. A sentinel rule,
 * listed as being removed, shows when that is done: ONOS drops it at the end of a poll.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowResync {
    /** How long ONOS may take to work through a poll that the switch has answered. */
    public static final long POLL_LAG = 2000;

    private final FlowStoreAccess.Entries entries;
    private final ExtraneousRules extraneous;
    private final FlowRule sentinel;
    private final long notBefore;
    private boolean purged;
    private boolean watching;

    /** A poll that was answered before the last write of an earlier session must not count. */
    FlowResync(FlowStoreAccess.Entries entries, ExtraneousRules extraneous, long lastWrite) {
        this.entries = entries;
        this.extraneous = extraneous;
        sentinel = entries.sentinelRule(0);
        notBefore = lastWrite + POLL_LAG;
    }

    /** Whether the store now holds none of our rules that was not read from the switch. */
    public boolean isPurged() {
        return purged;
    }

    /** Whether the next poll will end the reading. */
    public boolean awaitsPoll() {
        return watching;
    }

    /**
     * Call it several times between two polls. It blocks. Gives whether the switch has been read.
     */
    public boolean advance(long now) {
        if (!purged) {
            // ONOS takes no entry until it has fetched the entries of the last master.
            if (!entries.enterAsRemoved(sentinel)) {
                return false;
            }
            entries.repairBuckets();
            entries.ours().forEach(entries::forget);
            entries.forget(sentinel);
            purged = now >= notBefore;
        }
        boolean revealing = purged && (extraneous.areImported() || !extraneous.areAllowed());
        boolean polled = watching && revealing && !entries.isListed(sentinel);
        entries.all().stream()
                .filter(entry -> isImported(entry) && (purged || !entries.isOurs(entry)))
                .forEach(this::makePermanent);
        watching = revealing && (watching || restartSentinel());
        return polled;
    }

    private boolean restartSentinel() {
        entries.forget(sentinel);
        return entries.enterAsRemoved(sentinel);
    }

    private static boolean isImported(FlowEntry entry) {
        return !entry.isPermanent() && entry.timeout() == 0;
    }

    private void makePermanent(FlowEntry entry) {
        FlowEntry present = entries.entry(entry);
        if (present == null || !isImported(present)) {
            // The session has written or removed it since it was listed.
            return;
        }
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
        entries.forget(entry);
        entries.enter(
                new DefaultFlowEntry(
                        permanent,
                        FlowEntryState.ADDED,
                        entry.life(),
                        entry.packets(),
                        entry.bytes()));
    }
}
