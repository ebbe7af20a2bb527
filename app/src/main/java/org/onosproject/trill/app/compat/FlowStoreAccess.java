package org.onosproject.trill.app.compat;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleOperations;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.flow.StoredFlowEntry;

/**
 * Edits ONOS's flow store directly. ONOS writes to a switch whatever its store lists, and its flow
 * service has no way to enter or drop a rule without writing to the switch.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowStoreAccess {
    private final ApplicationId application;
    private final CoreService core;
    private final FlowRuleService flows;
    private final FlowRuleStore store;
    private final ExtraneousRules extraneous;

    public FlowStoreAccess(
            ApplicationId application,
            CoreService core,
            FlowRuleService flows,
            FlowRuleStore store,
            ExtraneousRules extraneous) {
        this.application = application;
        this.core = core;
        this.flows = flows;
        this.store = store;
        this.extraneous = extraneous;
    }

    public ApplicationId application() {
        return application;
    }

    public Entries of(DeviceId device, BooleanSupplier isStillMaster) {
        return new Entries(device, isStillMaster);
    }

    /** The time is that of this node's last write to the switch. */
    public FlowResync resync(Entries entries, long lastWrite) {
        return new FlowResync(entries, extraneous, lastWrite);
    }

    /**
     * The entries of one switch, for as long as this node is its master. ONOS passes a call from
     * any other node on to the master, where it would undo the work of a later session. A call can
     * block for seconds, so each one checks the mastership anew.
     */
    public final class Entries {
        private final DeviceId device;
        private final BooleanSupplier isStillMaster;
        private final MacAddress mark = MacAddress.valueOf(ThreadLocalRandom.current().nextLong());

        private Entries(DeviceId device, BooleanSupplier isStillMaster) {
            this.device = device;
            this.isStillMaster = isStillMaster;
        }

        public DeviceId device() {
            return device;
        }

        private void checkMaster() {
            checkState(isStillMaster.getAsBoolean(), "this node is no longer the master");
        }

        public void apply(FlowRuleOperations operations) {
            checkMaster();
            flows.apply(operations);
        }

        /** Enters a rule in the store, and sends nothing to the switch. */
        public void enter(FlowEntry entry) {
            checkMaster();
            store.addOrUpdateFlowRule(entry);
        }

        /** Drops a rule from the store, and sends nothing to the switch. */
        public void forget(FlowRule rule) {
            retire(rule);
            store.removeFlowRule(new DefaultFlowEntry(rule));
        }

        /**
         * A poll that ONOS is working through has its own list of the entries, and sends again
         * those that the switch's answer lacked. It passes over an entry that has been retired.
         */
        public void retire(FlowRule rule) {
            FlowEntry entry = entry(rule);
            if (entry instanceof StoredFlowEntry) {
                ((StoredFlowEntry) entry).setState(FlowEntryState.FAILED);
            }
        }

        /**
         * ONOS reports success, and sends nothing, when asked to remove a rule that it does not
         * list.
         */
        public void prepareRemoval(FlowRule rule) {
            checkState(isListed(rule) || enterAsRemoved(rule), "ONOS's flow store takes no entry");
        }

        /** Gives whether the store has taken it. */
        boolean enterAsRemoved(FlowRule rule) {
            enter(new DefaultFlowEntry(rule, FlowEntryState.PENDING_REMOVE));
            return isListed(rule);
        }

        void repairBuckets() {
            FlowBucketRepair.repair(store, device);
        }

        boolean isListed(FlowRule rule) {
            return entry(rule) != null;
        }

        @Nullable FlowEntry entry(FlowRule rule) {
            FlowEntry entry = store.getFlowEntry(rule);
            checkMaster();
            return entry;
        }

        /** The rules of all applications, other than those that are being removed. */
        List<FlowEntry> all() {
            List<FlowEntry> entries =
                    ImmutableList.copyOf(
                            Iterables.filter(
                                    flows.getFlowEntries(device),
                                    entry -> entry.state() != FlowEntryState.PENDING_REMOVE));
            checkMaster();
            return entries;
        }

        public List<FlowEntry> ours() {
            return all().stream().filter(this::isOurs).collect(toImmutableList());
        }

        /**
         * A rule that no application of this cluster made is ours to remove: it may be an old gate.
         */
        boolean isOurs(FlowRule rule) {
            return rule.appId() == application.id() || core.getAppId(rule.appId()) == null;
        }

        /** A rule that is never in a switch, and that no other session knows. */
        public FlowRule sentinelRule(int priority) {
            return DefaultFlowRule.builder()
                    .fromApp(application)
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
}
