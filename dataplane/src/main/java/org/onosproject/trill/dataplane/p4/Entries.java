package org.onosproject.trill.dataplane.p4;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tally;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Table;
import org.onosproject.trill.dataplane.spi.ImmutableRules;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/** Collects the table entries and groups of one plan entry. */
final class Entries {
    /** A flow rule must have one, but every table matches exactly. */
    private static final int PRIORITY = 1;

    private final Target target;
    private final ImmutableRules.Builder rules = ImmutableRules.builder();

    /** Two parts of one plan entry may ask for the same table entry or group. */
    private final Set<FlowRule> flows = new LinkedHashSet<>();

    private final Map<GroupKey, GroupDescription> groups = new LinkedHashMap<>();
    private final Map<FlowRule, Tally> tallies = new LinkedHashMap<>();

    Entries(Target target) {
        this.target = target;
    }

    SwitchSettings settings() {
        return target.settings();
    }

    /** Adds an entry with no action, for a table in which the program only tests for a hit. */
    FlowRule add(Table table, Values key) {
        return add(table, key, Values.of().passedTo(Action.NO_ACTION));
    }

    FlowRule add(Table table, Values key, PiAction action) {
        FlowRule rule =
                DefaultFlowRule.builder()
                        .fromApp(target.application())
                        .forDevice(target.device())
                        .forTable(PiTableId.of(table.id))
                        .withPriority(PRIORITY)
                        .withSelector(key.asKey())
                        .withTreatment(
                                DefaultTrafficTreatment.builder().piTableAction(action).build())
                        .makePermanent()
                        .build();
        flows.add(rule);
        return rule;
    }

    void addGroup(GroupDescription.Type type, int id, GroupKey key, List<GroupBucket> buckets) {
        groups.putIfAbsent(
                key,
                new DefaultGroupDescription(
                        target.device(),
                        type,
                        new GroupBuckets(buckets),
                        key,
                        id,
                        target.application()));
    }

    /** As {@link Rules#needs}. */
    void needs(FlowRule rule, Iterable<FlowRule> needed) {
        rules.putAllNeeds(rule, needed);
    }

    /** As {@link Rules#early}. */
    void early(FlowRule rule) {
        rules.addEarly(rule);
    }

    FlowRule counts(FlowRule rule, Tally tally) {
        tallies.put(rule, tally);
        return rule;
    }

    void countsActivity(FlowRule rule) {
        rules.addActivity(rule);
    }

    Rules build() {
        return rules.flows(flows).groups(groups.values()).tallies(tallies).build();
    }
}
