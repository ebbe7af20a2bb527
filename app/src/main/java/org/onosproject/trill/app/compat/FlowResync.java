package org.onosproject.trill.app.compat;

import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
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
    private final FlowImport imports;
    private final BooleanSupplier reader;
    private final FlowRule sentinel;
    private final long notBefore;
    private boolean purged;

    /** What the import gave when the sentinel was entered. */
    private OptionalLong watching = OptionalLong.empty();

    /** A poll that was answered before the last write of an earlier session must not count. */
    FlowResync(FlowStoreAccess.Entries entries, FlowImport imports, long lastWrite) {
        this.entries = entries;
        this.imports = imports;
        reader = entries::isStillMaster;
        sentinel = entries.sentinelRule(0);
        notBefore = lastWrite + POLL_LAG;
    }

    /** Whether the store now holds none of our rules that was not read from the switch. */
    public boolean isPurged() {
        return purged;
    }

    /** Whether the next poll will end the reading. */
    public boolean awaitsPoll() {
        return watching.isPresent();
    }

    /** It blocks. Gives whether the switch has been read. */
    public boolean advance(long now) {
        if (!purged) {
            // ONOS takes no entry until it has fetched the entries of the last master.
            if (!entries.enterAsRemoved(sentinel)) {
                return false;
            }
            entries.repairBuckets();
            entries.list().ours().forEach(entries::forget);
            entries.forget(sentinel);
            purged = now >= notBefore;
        }
        if (!purged) {
            return false;
        }
        boolean polled = watching.isPresent() && !entries.isListed(sentinel);
        OptionalLong importing = OptionalLong.of(imports.start(entries.device(), reader));
        if (!importing.equals(watching)) {
            entries.forget(sentinel);
            watching = entries.enterAsRemoved(sentinel) ? importing : OptionalLong.empty();
            return false;
        }
        if (polled) {
            imports.stop(entries.device(), reader);
        }
        return polled;
    }
}
