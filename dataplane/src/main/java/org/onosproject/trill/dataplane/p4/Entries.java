package org.onosproject.trill.dataplane.p4;

import java.util.List;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiTableAction;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Table;
import org.onosproject.trill.dataplane.spi.ImmutableRules;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/** Collects the table entries and groups of one plan entry. */
final class Entries {
    /** ONOS ignores the priority, because every table matches exactly. */
    private static final int PRIORITY = 1;

    private final Target target;
    private final ImmutableRules.Builder rules = ImmutableRules.builder();

    Entries(Target target) {
        this.target = target;
    }

    static TrafficTreatment treatment(PiTableAction action) {
        return DefaultTrafficTreatment.builder().piTableAction(action).build();
    }

    SwitchSettings settings() {
        return target.settings();
    }

    /** Adds an entry with no action, for a table in which the program only tests for a hit. */
    FlowRule add(Table table, Values key) {
        return add(table, key, Values.of().passedTo(Action.NO_ACTION));
    }

    FlowRule add(Table table, Values key, PiTableAction action) {
        FlowRule rule =
                DefaultFlowRule.builder()
                        .fromApp(target.application())
                        .forDevice(target.device())
                        .forTable(PiTableId.of(table.id))
                        .withPriority(PRIORITY)
                        .withSelector(key.asKey())
                        .withTreatment(treatment(action))
                        .makePermanent()
                        .build();
        rules.addFlows(rule);
        return rule;
    }

    void addGroup(GroupDescription.Type type, int id, GroupKey key, List<GroupBucket> buckets) {
        rules.addGroups(
                new DefaultGroupDescription(
                        target.device(),
                        type,
                        new GroupBuckets(buckets),
                        key,
                        id,
                        target.application()));
    }

    void countsActivity(FlowRule rule) {
        rules.addActivity(rule);
    }

    Rules build() {
        return rules.build();
    }
}
