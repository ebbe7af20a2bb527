package org.onosproject.trill.app.compat;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The barrier of a P4 switch. ONOS's driver notes a write in its mirror before the switch answers,
 * and lets a poll put an older state back there. It then skips a later write as needless and
 * reports success, although a gate may still be open. So each operation is checked against the
 * switch.
 */
@Workaround(versions = "2.5 to 2.7")
public final class P4WriteVerifier implements FlowTable {
    private static final Logger LOG = LoggerFactory.getLogger(P4WriteVerifier.class);

    /**
     * The most rules in one write. If one fails, the switch reports on each in a gRPC trailer, and
     * ONOS drops the connection over a trailer of more than 8 KB. A rule can take 215 bytes of it.
     */
    static final int WRITE_SIZE = 32;

    /** The switch itself. */
    public interface Switch {
        /** Blocks. Makes good what was skipped, and gives the rules that still are not as asked. */
        Set<FlowRule> enforce(List<FlowRule> present, List<FlowRule> absent);
    }

    private final FlowTable table;
    private final Switch device;
    private final Executor threads;

    public P4WriteVerifier(FlowTable table, Switch device, Executor threads) {
        this.table = table;
        this.device = device;
        this.threads = threads;
    }

    @Override
    public void write(
            List<FlowRule> additions, List<FlowRule> removals, Consumer<Set<FlowRule>> done) {
        List<List<FlowRule>> added = Lists.partition(additions, WRITE_SIZE);
        List<List<FlowRule>> removed = Lists.partition(removals, WRITE_SIZE);
        int writes = added.size() + removed.size();
        AtomicInteger unanswered = new AtomicInteger(Math.max(1, writes));
        // ONOS's verdict is set aside: it also calls it a failure if a rule was there already.
        Consumer<Set<FlowRule>> answered =
                ignored -> {
                    if (unanswered.decrementAndGet() == 0) {
                        threads.execute(() -> done.accept(failures(additions, removals)));
                    }
                };
        if (writes == 0) {
            table.write(additions, removals, answered);
        }
        removed.forEach(part -> table.write(List.of(), part, answered));
        added.forEach(part -> table.write(part, List.of(), answered));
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
