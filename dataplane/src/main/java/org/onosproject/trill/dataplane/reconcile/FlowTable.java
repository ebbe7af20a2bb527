package org.onosproject.trill.dataplane.reconcile;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.onosproject.net.flow.FlowRule;

/** One switch's flow rules, on its master. */
public interface FlowTable {
    /**
     * Sends one operation, which a barrier follows. With no rules it is only the barrier.
     *
     * @param done is given the rules that failed, on any thread
     */
    void write(List<FlowRule> additions, List<FlowRule> removals, Consumer<Set<FlowRule>> done);

    /** Drops a rule from ONOS's flow store, and sends nothing to the switch. */
    void forget(FlowRule rule);
}
