package org.onosproject.trill.onos.master;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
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
import org.onosproject.net.flow.StoredFlowEntry;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Threads;

/**
 * One switch's flow rules, for as long as a session may touch them. ONOS passes a call from any
 * other node on to the master, where it would undo the work of a later session. Since a call can
 * block for seconds, each one asks anew.
 */
final class OnosFlowTable implements FlowTable {
    private final Onos onos;
    private final DeviceId device;
    private final BooleanSupplier inOffice;
    private final MacAddress mark = MacAddress.valueOf(ThreadLocalRandom.current().nextLong());
    private volatile long lastWrite = Long.MIN_VALUE;

    OnosFlowTable(Onos onos, DeviceId device, BooleanSupplier inOffice) {
        this.onos = onos;
        this.device = device;
        this.inOffice = inOffice;
    }

    long lastWrite() {
        return lastWrite;
    }

    private void checkInOffice() {
        checkState(inOffice.getAsBoolean(), "this node is no longer the master");
    }

    @Override
    public void write(
            List<FlowRule> additions, List<FlowRule> removals, Consumer<Set<FlowRule>> done) {
        List<FlowRule> removing =
                additions.isEmpty() && removals.isEmpty() ? List.of(phantom(1)) : removals;
        FlowRuleOperations.Builder operations = FlowRuleOperations.builder();
        for (FlowRule rule : additions) {
            retire(rule);
            operations.add(rule);
        }
        for (FlowRule rule : removing) {
            // ONOS reports success, and sends nothing, for a rule that is not in its books.
            if (!isListed(rule)) {
                enter(new DefaultFlowEntry(rule, FlowEntryState.PENDING_REMOVE));
                checkState(isListed(rule), "ONOS's flow store takes no entry");
            }
            operations.remove(rule);
        }
        lastWrite = Threads.now();
        checkInOffice();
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
        retire(rule);
        onos.flowStore().removeFlowRule(new DefaultFlowEntry(rule));
    }

    /**
     * A poll that ONOS is working through has its own list of the entries, and sends again those
     * that the switch's answer lacked. It passes over one in this state.
     */
    private void retire(FlowRule rule) {
        FlowEntry entry = entry(rule);
        if (entry instanceof StoredFlowEntry) {
            ((StoredFlowEntry) entry).setState(FlowEntryState.FAILED);
        }
    }

    /** Enters a rule in ONOS's books, and sends nothing to the switch. */
    void enter(FlowEntry entry) {
        checkInOffice();
        onos.flowStore().addOrUpdateFlowRule(entry);
    }

    boolean isListed(FlowRule rule) {
        return entry(rule) != null;
    }

    private @Nullable FlowEntry entry(FlowRule rule) {
        FlowEntry entry = onos.flowStore().getFlowEntry(rule);
        checkInOffice();
        return entry;
    }

    /** The rules of all applications, other than those that are being removed. */
    List<FlowEntry> entries() {
        List<FlowEntry> entries =
                ImmutableList.copyOf(
                        Iterables.filter(
                                onos.flows().getFlowEntries(device),
                                entry -> entry.state() != FlowEntryState.PENDING_REMOVE));
        checkInOffice();
        return entries;
    }

    /** A rule that no application of this cluster made is ours to remove: it may be an old gate. */
    boolean isOurs(FlowRule rule) {
        return rule.appId() == onos.application().id()
                || onos.core().getAppId(rule.appId()) == null;
    }

    /** A rule that is never in a switch, and that no other session knows. */
    FlowRule phantom(int priority) {
        return DefaultFlowRule.builder()
                .fromApp(onos.application())
                .forDevice(device)
                .withPriority(priority)
                .withSelector(
                        DefaultTrafficSelector.builder()
                                .matchEthSrc(MacAddress.BROADCAST)
                                .matchEthDst(mark)
                                .build())
                .makePermanent()
                .build();
    }
}
