package org.onosproject.trill.onos.master;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleOperation;
import org.onosproject.net.flow.FlowRuleOperations;
import org.onosproject.net.flow.FlowRuleOperationsContext;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.install.FlowTable;

/** One switch's flow rules, on the node that is its master. */
final class OnosFlowTable implements FlowTable {
    private final Onos onos;
    private final DeviceId device;

    OnosFlowTable(Onos onos, DeviceId device) {
        this.onos = onos;
        this.device = device;
    }

    @Override
    public void write(
            List<FlowRule> additions, List<FlowRule> removals, Consumer<Set<FlowRule>> done) {
        // ONOS would pass the operation on to the new master, which must hear from the leader
        // alone.
        checkState(onos.mastership().isLocalMaster(device), "this node is no longer the master");
        List<FlowRule> removing =
                additions.isEmpty() && removals.isEmpty() ? List.of(phantom(1)) : removals;
        FlowRuleOperations.Builder operations = FlowRuleOperations.builder();
        additions.forEach(operations::add);
        for (FlowRule rule : removing) {
            // ONOS reports success, and sends nothing, for a rule that is not in its books.
            if (!isListed(rule)) {
                enter(new DefaultFlowEntry(rule, FlowEntryState.PENDING_REMOVE));
                checkState(isListed(rule), "ONOS's flow store takes no entry");
            }
            operations.remove(rule);
        }
        onos.flows()
                .apply(
                        operations.build(
                                new FlowRuleOperationsContext() {
                                    @Override
                                    public void onSuccess(FlowRuleOperations all) {
                                        done.accept(Set.of());
                                    }

                                    @Override
                                    public void onError(FlowRuleOperations failed) {
                                        done.accept(
                                                culprits(
                                                        failed,
                                                        Iterables.concat(additions, removing)));
                                    }
                                }));
    }

    /**
     * The provider rebuilds a failed rule from the switch's error. If that is none of ours, blame
     * all.
     */
    private static Set<FlowRule> culprits(FlowRuleOperations failed, Iterable<FlowRule> sent) {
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
        onos.flowStore().removeFlowRule(new DefaultFlowEntry(rule));
    }

    /** Enters a rule in ONOS's books, and sends nothing to the switch. */
    void enter(FlowEntry entry) {
        onos.flowStore().addOrUpdateFlowRule(entry);
    }

    boolean isListed(FlowRule rule) {
        return onos.flowStore().getFlowEntry(rule) != null;
    }

    /** The rules of all applications, other than those that are being removed. */
    List<FlowEntry> entries() {
        return ImmutableList.copyOf(
                Iterables.filter(
                        onos.flows().getFlowEntries(device),
                        entry -> entry.state() != FlowEntryState.PENDING_REMOVE));
    }

    /** A rule that no application of this cluster made is ours to remove: it may be an old gate. */
    boolean isOurs(FlowRule rule) {
        return rule.appId() == onos.application().id()
                || onos.core().getAppId(rule.appId()) == null;
    }

    /** A rule that is never in a switch. */
    FlowRule phantom(int priority) {
        return DefaultFlowRule.builder()
                .fromApp(onos.application())
                .forDevice(device)
                .withPriority(priority)
                .withSelector(
                        DefaultTrafficSelector.builder()
                                .matchEthSrc(MacAddress.BROADCAST)
                                .matchEthDst(MacAddress.ZERO)
                                .build())
                .makePermanent()
                .build();
    }
}
