package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.core.plan.Station;

/**
 * One comparison of our view of a switch with a listing of ONOS's flow store. A rule that we did
 * not know of is adopted if the plan wants it, and is removed otherwise.
 *
 * <p>The installer goes on working while the listing is made and compared. So the listing says
 * nothing of the places that have been written since the review began.
 */
public final class Review {
    private final FlowReconciler flows;
    private final FlowWriter writer;
    private final CounterReader counters;
    private final Consumer<List<RuleState>> onFound;
    private final Consumer<RuleState> onLost;
    private final long number;
    private final Set<FlowRule> written;
    private final Set<Station> active = new LinkedHashSet<>();
    private final List<RuleState> found = new ArrayList<>();
    private final List<Map.Entry<RuleState, FlowEntry>> subtracting = new ArrayList<>();

    Review(
            long number,
            FlowReconciler flows,
            FlowWriter writer,
            CounterReader counters,
            Consumer<List<RuleState>> onFound,
            Consumer<RuleState> onLost) {
        this.number = number;
        this.flows = flows;
        this.writer = writer;
        this.counters = counters;
        this.onFound = onFound;
        this.onLost = onLost;
        written = writer.recordWrites();
    }

    /** Takes the next part of a listing of all our rules, which was made after the review began. */
    public void compare(List<FlowEntry> entries) {
        for (FlowEntry entry : entries) {
            RuleState slot = flows.find(entry).orElse(null);
            boolean known = slot != null && slot.sent != null && RuleState.same(slot.sent, entry);
            if (!known && !written.contains(entry)) {
                slot = flows.slot(entry);
                slot.madeAt = 0;
                slot.sent = new DefaultFlowRule(entry);
                slot.inDoubt = false;
                found.add(slot);
            }
            if (slot != null) {
                listed(slot, entry);
            }
        }
    }

    private void listed(RuleState slot, FlowEntry entry) {
        slot.listedIn = number;
        if (slot.counts != null && slot.packets != entry.packets()) {
            slot.packets = entry.packets();
            active.add(slot.counts);
        }
        if (slot.tally != null && slot.tally.copies() < 0) {
            subtracting.add(Map.entry(slot, entry));
        } else {
            readCounter(slot, entry);
        }
    }

    private void readCounter(RuleState slot, FlowEntry entry) {
        if (!written.contains(entry)) {
            counters.polled(slot, entry);
        }
    }

    /** Call it after the last part. Gives the local stations whose counters have moved. */
    public List<Station> finish() {
        // ONOS may be storing a poll in these very entries, table by table. Read last, a counter
        // that takes frames back is never older than the later table's that has them.
        subtracting.forEach(each -> readCounter(each.getKey(), each.getValue()));
        writer.stopRecording();
        onFound.accept(found);
        flows.slots().stream()
                .filter(slot -> slot.listedIn != number && !written.contains(slot.place))
                .collect(toImmutableList())
                .forEach(onLost);
        return List.copyOf(active);
    }
}
