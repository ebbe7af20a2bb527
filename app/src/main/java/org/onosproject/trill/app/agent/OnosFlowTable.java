package org.onosproject.trill.app.agent;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleOperation;
import org.onosproject.net.flow.FlowRuleOperations;
import org.onosproject.net.flow.FlowRuleOperationsContext;
import org.onosproject.trill.app.compat.FlowStoreAccess;
import org.onosproject.trill.dataplane.reconcile.FlowTable;

/** Writes one switch's rules through ONOS's flow service. */
final class OnosFlowTable implements FlowTable {
    private final FlowStoreAccess.Entries entries;
    private final LongSupplier clock;
    private volatile long lastWrite;

    OnosFlowTable(FlowStoreAccess.Entries entries, LongSupplier clock, long lastWrite) {
        this.entries = entries;
        this.clock = clock;
        this.lastWrite = lastWrite;
    }

    long lastWrite() {
        return lastWrite;
    }

    @Override
    public void write(
            List<FlowRule> additions, List<FlowRule> removals, Consumer<Set<FlowRule>> done) {
        // ONOS sends a barrier only behind a rule.
        List<FlowRule> removing =
                additions.isEmpty() && removals.isEmpty()
                        ? List.of(entries.sentinelRule(1))
                        : removals;
        FlowRuleOperations.Builder operations = FlowRuleOperations.builder();
        entries.retire(additions);
        additions.forEach(operations::add);
        for (FlowRule rule : removing) {
            entries.prepareRemoval(rule);
            operations.remove(rule);
        }
        lastWrite = clock.getAsLong();
        entries.apply(
                operations.build(
                        new FlowRuleOperationsContext() {
                            @Override
                            public void onSuccess(FlowRuleOperations all) {
                                done.accept(Set.of());
                            }

                            @Override
                            public void onError(FlowRuleOperations failed) {
                                done.accept(
                                        failedRules(failed, Iterables.concat(additions, removing)));
                            }
                        }));
    }

    /**
     * The provider rebuilds a failed rule from the switch's error. If that is none of ours, all
     * count as failed.
     */
    private static Set<FlowRule> failedRules(FlowRuleOperations failed, Iterable<FlowRule> sent) {
        Set<FlowRule> named =
                failed.stages().stream()
                        .flatMap(Set::stream)
                        .map(FlowRuleOperation::rule)
                        .collect(toImmutableSet());
        Set<FlowRule> all = ImmutableSet.copyOf(sent);
        return !named.isEmpty() && all.containsAll(named) ? named : all;
    }

    @Override
    public void forget(FlowRule rule) {
        entries.forget(rule);
    }
}
