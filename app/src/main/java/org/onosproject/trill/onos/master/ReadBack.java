package org.onosproject.trill.onos.master;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.onos.install.FlowTable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The barrier of a P4 switch. ONOS's driver notes a write in its mirror before the switch answers,
 * and lets a poll put an older state back there. It then skips a later write as needless and
 * reports success, although a gate may still be open. So each operation is checked against the
 * switch.
 */
final class ReadBack implements FlowTable {
    private static final Logger LOG = LoggerFactory.getLogger(ReadBack.class);

    /** The switch itself. */
    interface Switch {
        /** Blocks. Makes good what was skipped, and gives the rules that still are not as asked. */
        Set<FlowRule> enforce(List<FlowRule> present, List<FlowRule> absent);
    }

    private final FlowTable table;
    private final Switch device;
    private final Executor threads;

    ReadBack(FlowTable table, Switch device, Executor threads) {
        this.table = table;
        this.device = device;
        this.threads = threads;
    }

    @Override
    public void write(
            List<FlowRule> additions, List<FlowRule> removals, Consumer<Set<FlowRule>> done) {
        // ONOS's verdict is set aside: it also calls it a failure if a rule was there already.
        table.write(
                additions,
                removals,
                ignored -> threads.execute(() -> done.accept(failures(additions, removals))));
    }

    private Set<FlowRule> failures(List<FlowRule> additions, List<FlowRule> removals) {
        try {
            return device.enforce(additions, removals);
        } catch (RuntimeException e) {
            LOG.warn("Rules could not be read back, and will be sent again: {}", e.toString());
            return ImmutableSet.copyOf(Iterables.concat(additions, removals));
        }
    }

    @Override
    public void forget(FlowRule rule) {
        table.forget(rule);
    }
}
