package org.onosproject.trill.app.compat;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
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
import org.onosproject.trill.dataplane.spi.Pipeline;

/**
 * Edits ONOS's flow store directly. ONOS writes to a switch whatever its store lists, and its flow
 * service has no way to enter or drop a rule without writing to the switch.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowStoreAccess {
    private static final int RETIRED_PER_CHECK = 16;

    private final ApplicationId application;
    private final CoreService core;
    private final FlowRuleService flows;
    private final FlowRuleStore store;
    private final FlowImport imports;

    public FlowStoreAccess(
            ApplicationId application,
            CoreService core,
            FlowRuleService flows,
            FlowRuleStore store,
            FlowImport imports) {
        this.application = application;
        this.core = core;
        this.flows = flows;
        this.store = store;
        this.imports = imports;
    }

    public ApplicationId application() {
        return application;
    }

    public Entries of(DeviceId device, Pipeline pipeline, BooleanSupplier isStillMaster) {
        return new Entries(device, pipeline, isStillMaster);
    }

    /**
     * Drops our entries of a switch that has confirmed their removal. ONOS keeps them until its
     * next poll, where they would pass for another application's new rules with the same match.
     */
    void forgetRemoved(DeviceId device) {
        for (FlowEntry entry : ImmutableList.copyOf(flows.getFlowEntries(device))) {
            if (entry.appId() == application.id()
                    && entry.state() == FlowEntryState.PENDING_REMOVE) {
                store.removeFlowRule(entry);
            }
        }
    }

    /** The time is that of this node's last write to the switch. */
    public FlowResync resync(Entries entries, long lastWrite) {
        return new FlowResync(entries, imports, lastWrite);
    }

    /**
     * The entries of one switch, for as long as this node is its master. ONOS passes a call from
     * any other node on to the master, where it would undo the work of a later session. A call can
     * block for seconds, so each one checks the mastership anew.
     */
    public final class Entries {
        private final DeviceId device;
        private final Pipeline pipeline;
        private final BooleanSupplier isStillMaster;
        private final MacAddress mark = MacAddress.valueOf(ThreadLocalRandom.current().nextLong());

        private Entries(DeviceId device, Pipeline pipeline, BooleanSupplier isStillMaster) {
            this.device = device;
            this.pipeline = pipeline;
            this.isStillMaster = isStillMaster;
        }

        public DeviceId device() {
            return device;
        }

        boolean isStillMaster() {
            return isStillMaster.getAsBoolean();
        }

        private void checkMaster() {
            checkState(isStillMaster(), "this node is no longer the master");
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
            retire(List.of(rule));
            store.removeFlowRule(new DefaultFlowEntry(rule));
        }

        /**
         * A poll that ONOS is working through has its own list of the entries, and sends again
         * those that the switch's answer lacked. It passes over an entry that has been retired.
         */
        public void retire(List<FlowRule> rules) {
            // Retiring changes only this node's own entry, so a slice needs only one check.
            for (List<FlowRule> slice : Lists.partition(rules, RETIRED_PER_CHECK)) {
                for (FlowRule rule : slice) {
                    FlowEntry entry = store.getFlowEntry(rule);
                    if (entry instanceof StoredFlowEntry) {
                        ((StoredFlowEntry) entry).setState(FlowEntryState.FAILED);
                    }
                }
                checkMaster();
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

        /**
         * The rules of all applications, other than those that are being removed. A rule that no
         * application of this cluster made is ours to remove: it may be an old gate.
         */
        public Listing list() {
            List<FlowEntry> entries =
                    ImmutableList.copyOf(
                            Iterables.filter(
                                    flows.getFlowEntries(device),
                                    entry -> entry.state() != FlowEntryState.PENDING_REMOVE));
            checkMaster();
            Predicate<FlowRule> ofAnEarlierId =
                    pipeline.recognise(
                            ImmutableList.copyOf(
                                    Iterables.filter(
                                            entries, entry -> entry.appId() != application.id())));
            ImmutableListing.Builder listing = ImmutableListing.builder();
            for (FlowEntry entry : entries) {
                ApplicationId owner =
                        entry.appId() == application.id() || ofAnEarlierId.test(entry)
                                ? null
                                : core.getAppId(entry.appId());
                if (owner == null) {
                    listing.addOurs(entry);
                } else {
                    listing.putOthers(owner.name(), entry);
                }
            }
            return listing.build();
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
