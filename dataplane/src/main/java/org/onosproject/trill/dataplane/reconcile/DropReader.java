package org.onosproject.trill.dataplane.reconcile;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.trill.dataplane.spi.Limit;

/**
 * Reads the counters of the rules that drop frames for a limit, and gives each frame once. A rule's
 * counter outlives its master, so each master starts from the totals that the last one reported.
 */
public final class DropReader {
    private final FlowReconciler flows;
    private final Supplier<Optional<Map<Long, Long>>> inherited;
    private Map<Long, Long> totals = Map.of();

    DropReader(FlowReconciler flows, Supplier<Optional<Map<Long, Long>>> inherited) {
        this.flows = flows;
        this.inherited = inherited;
    }

    /**
     * The switch holds a rule that we did not give it. If in doubt, its past counts as reported.
     */
    void found(RuleState slot, FlowEntry entry) {
        slot.reported =
                inherited
                        .get()
                        .map(known -> known.getOrDefault(entry.id().value(), 0L))
                        .orElse(entry.packets());
    }

    /** The frames that were dropped since the last call. */
    public Map<Limit, Long> read(List<FlowEntry> entries) {
        Map<Limit, Long> dropped = new HashMap<>();
        totals = new HashMap<>();
        for (FlowEntry entry : entries) {
            RuleState slot = flows.find(entry).orElse(null);
            if (slot == null || slot.dropsFor == null) {
                continue;
            }
            // ONOS shows no frames for a rule that it has sent again, until its next poll.
            if (entry.state() == FlowEntry.FlowEntryState.ADDED
                    && entry.packets() != slot.reported) {
                long before = entry.packets() < slot.reported ? 0 : slot.reported;
                slot.reported = entry.packets();
                if (slot.reported > 0) {
                    dropped.merge(slot.dropsFor, slot.reported - before, Long::sum);
                }
            }
            if (slot.reported > 0) {
                totals.put(entry.id().value(), slot.reported);
            }
        }
        return dropped;
    }

    /** All that has been reported of each rule, by its cookie. The next master inherits this. */
    public Map<Long, Long> totals() {
        return totals;
    }
}
