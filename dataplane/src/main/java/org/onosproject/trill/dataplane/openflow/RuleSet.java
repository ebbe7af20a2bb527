package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;

import java.util.List;
import java.util.stream.Stream;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.spi.ImmutableRules;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/** Collects the rules of one plan entry. */
final class RuleSet {
    private final Target target;
    private final ImmutableRules.Builder rules = ImmutableRules.builder();

    RuleSet(Target target) {
        this.target = target;
    }

    static TrafficSelector.Builder match() {
        return DefaultTrafficSelector.builder();
    }

    /** A switch refuses a rule that changes a tag without matching one. */
    static TrafficSelector.Builder tagged() {
        return match().matchVlanId(VlanId.ANY);
    }

    static TrafficSelector.Builder carriage() {
        return tagged().matchEthType(MplsEncapsulation.MPLS.toShort());
    }

    static TrafficTreatment.Builder actions() {
        return DefaultTrafficTreatment.builder();
    }

    static VlanId vid(int id) {
        return VlanId.vlanId((short) id);
    }

    Target target() {
        return target;
    }

    SwitchSettings identity() {
        return target.identity();
    }

    /** Adds a rule after which the frame goes on to another table. */
    FlowRule add(
            Table table,
            FlowPriority rank,
            TrafficSelector.Builder match,
            TrafficTreatment.Builder actions,
            Table next) {
        return add(table.id(), rank, match, actions.transition(next.id()));
    }

    /** Adds a rule that is the frame's last, unless its actions name a table. */
    FlowRule add(
            Table table,
            FlowPriority rank,
            TrafficSelector.Builder match,
            TrafficTreatment.Builder actions) {
        return add(table.id(), rank, match, actions);
    }

    FlowRule add(
            int table,
            FlowPriority rank,
            TrafficSelector.Builder match,
            TrafficTreatment.Builder actions) {
        return keep(rule(table, rank, match, actions).fromApp(target.application()));
    }

    /** Adds a rule of the last table, with a cookie by which its packet-ins are known. */
    void addPunt(TrafficSelector.Builder match, TrafficTreatment.Builder actions, long cookie) {
        keep(rule(Table.PUNT.id(), FlowPriority.USUAL, match, actions).withCookie(cookie));
    }

    void add(GroupDescription group) {
        rules.addGroups(group);
    }

    void countsActivity(FlowRule rule) {
        rules.activity(rule);
    }

    /**
     * OpenFlow drops an output to the port that a frame came in on, unless it is spelt IN_PORT. So
     * a rule that ingresses or egresses to a hybrid port has a twin for frames from that port.
     */
    List<PortNumber> hairpins(Stream<PortNumber> outputs) {
        return outputs.filter(identity().hybridPorts()::contains)
                .distinct()
                .collect(toImmutableList());
    }

    Rules build() {
        return rules.build();
    }

    private FlowRule.Builder rule(
            int table,
            FlowPriority rank,
            TrafficSelector.Builder match,
            TrafficTreatment.Builder actions) {
        return DefaultFlowRule.builder()
                .forDevice(target.device())
                .forTable(table)
                .withPriority(rank.priority())
                .withSelector(match.build())
                .withTreatment(actions.build())
                .makePermanent();
    }

    private FlowRule keep(FlowRule.Builder builder) {
        FlowRule rule = builder.build();
        rules.addFlows(rule);
        return rule;
    }
}
