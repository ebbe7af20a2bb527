package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.onlab.packet.VlanId;
import org.onosproject.core.GroupId;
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
import org.onosproject.trill.dataplane.spi.Limit;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/** Collects the rules of one plan entry. */
final class RuleSet {
    private final Target target;
    private final ImmutableRules.Builder rules = ImmutableRules.builder();
    private final Map<Integer, GroupDescription> groups = new LinkedHashMap<>();

    RuleSet(Target target) {
        this.target = target;
    }

    static TrafficSelector.Builder match() {
        return DefaultTrafficSelector.builder();
    }

    /**
     * Matches any tagged frame. A switch refuses a rule that changes a tag without matching one.
     */
    static TrafficSelector.Builder tagged() {
        return match().matchVlanId(VlanId.ANY);
    }

    /** The first tags that a VLAN's frames may have on a port. */
    static List<VlanId> tags(int vlan, boolean untagged) {
        return untagged ? List.of(vid(vlan), vid(VlanId.NO_VID), VlanId.NONE) : List.of(vid(vlan));
    }

    static TrafficSelector.Builder encapsulated() {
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

    SwitchSettings settings() {
        return target.settings();
    }

    /** Adds a rule after which the frame goes on to another table. */
    FlowRule add(
            Table table,
            FlowPriority priority,
            TrafficSelector.Builder match,
            TrafficTreatment.Builder actions,
            Table next) {
        return add(table.id(), priority.value(), match, actions.transition(next.id()));
    }

    /** Adds a rule that is the frame's last, unless its actions name a table. */
    FlowRule add(
            Table table,
            FlowPriority priority,
            TrafficSelector.Builder match,
            TrafficTreatment.Builder actions) {
        return add(table.id(), priority.value(), match, actions);
    }

    FlowRule add(
            int table,
            int priority,
            TrafficSelector.Builder match,
            TrafficTreatment.Builder actions) {
        return keep(table, priority, match, actions, rule -> rule.fromApp(target.application()));
    }

    /** Adds a rule that sends to the controller, with a cookie that identifies its packet-ins. */
    FlowRule addPunt(
            Table table,
            FlowPriority priority,
            TrafficSelector.Builder match,
            TrafficTreatment.Builder actions,
            long cookie) {
        return keep(table.id(), priority.value(), match, actions, rule -> rule.withCookie(cookie));
    }

    /** Adds a rule to the first table for frames that mirrors have seen, such as their copies. */
    FlowRule addUnmirrored(
            int priority, TrafficSelector.Builder match, TrafficTreatment.Builder actions) {
        return keep(
                rule(Table.PORT.id(), priority, match.build(), actions.build())
                        .fromApp(target.application()));
    }

    /** Adds a rule that drops frames, and whose counter is reported as the drops of a limit. */
    FlowRule addDrop(
            Table table, FlowPriority priority, TrafficSelector.Builder match, Limit limit) {
        FlowRule rule = add(table, priority, match, actions().drop());
        rules.putDrops(rule, limit);
        return rule;
    }

    /** Starts a list of instructions with the policer's meter, if the switch has one for it. */
    TrafficTreatment.Builder metered(Policer policer) {
        TrafficTreatment.Builder actions = actions();
        target.meter(policer).ifPresent(actions::meter);
        return actions;
    }

    void early(FlowRule rule) {
        rules.addEarly(rule);
    }

    void late(FlowRule rule) {
        rules.addLate(rule);
    }

    void add(GroupDescription group) {
        groups.putIfAbsent(group.givenGroupId(), group);
    }

    GroupDescription group(GroupId id) {
        return requireNonNull(groups.get(id.id()));
    }

    void countsActivity(FlowRule rule) {
        rules.addActivity(rule);
    }

    /** The rule may be in the switch only while the others are. */
    void needs(FlowRule rule, Iterable<FlowRule> others) {
        rules.putAllNeeds(rule, others);
    }

    /** Adds rules that many entries share, and returns one of them that needs all the others. */
    FlowRule addShared(List<FlowRule> shared) {
        rules.addAllFlows(shared);
        needs(shared.get(0), shared.subList(1, shared.size()));
        return shared.get(0);
    }

    /**
     * The outputs that are hybrid ports, where a frame may have to leave by the port that it came
     * in on. OpenFlow drops such an output unless the action says IN_PORT. So a rule that sends to
     * a hybrid port needs a hairpin variant, which matches the frames from that port.
     */
    List<PortNumber> hairpins(Stream<PortNumber> outputs) {
        return outputs.filter(settings().hybridPorts()::contains)
                .distinct()
                .collect(toImmutableList());
    }

    Rules build() {
        return rules.groups(groups.values()).build();
    }

    /** Every rule but the unmirrored passes here, and gets the actions that mirrors ask for. */
    private FlowRule keep(
            int table,
            int priority,
            TrafficSelector.Builder match,
            TrafficTreatment.Builder actions,
            UnaryOperator<FlowRule.Builder> identify) {
        TrafficSelector selector = match.build();
        if (settings().mirrors().isEmpty()) {
            return keep(identify.apply(rule(table, priority, selector, actions.build())));
        }
        CopyActions copies = new CopyActions(table, selector, this);
        FlowRule rule =
                keep(
                        identify.apply(
                                rule(table, priority, selector, copies.addTo(actions.build()))));
        copies.marks().forEach(mark -> needs(rule, List.of(MirrorRules.guard(mark, this))));
        return rule;
    }

    private FlowRule.Builder rule(
            int table, int priority, TrafficSelector match, TrafficTreatment actions) {
        checkArgument(FlowPriority.isUsed(priority), "a new cluster would not recognise this rule");
        return DefaultFlowRule.builder()
                .forDevice(target.device())
                .forTable(table)
                .withPriority(priority)
                .withSelector(match)
                .withTreatment(actions)
                .makePermanent();
    }

    private FlowRule keep(FlowRule.Builder builder) {
        FlowRule rule = builder.build();
        rules.addFlows(rule);
        return rule;
    }
}
