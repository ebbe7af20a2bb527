package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingInt;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import com.google.common.collect.SetMultimap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onlab.packet.VlanId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.flow.instructions.L2ModificationInstruction;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.meter.MeterId;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.spi.Limit;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/** Walks packets through the flow rules and groups that the pipeline emits. */
public final class SimulatedSwitch implements Target {
    public static final OpenFlowPipeline PIPELINE = new OpenFlowPipeline();

    /** By table, priority and match, as a switch keeps them. */
    final Map<FlowRule, FlowRule> flows = new LinkedHashMap<>();

    final Map<Integer, GroupDescription> groups = new LinkedHashMap<>();
    final SetMultimap<FlowRule, FlowRule> needs = LinkedHashMultimap.create();
    final List<String> meters = new ArrayList<>();
    final Set<String> exhaustedMeters = new HashSet<>();
    final Set<PortNumber> portsDown = new HashSet<>();
    public final Multiset<FlowRule> hits = HashMultiset.create();

    /**
     * The names of the limits that have dropped a frame, and of the meters that have passed one.
     */
    public final List<String> droppedBy = new ArrayList<>();

    final List<String> passedBy = new ArrayList<>();
    boolean hasMeters = true;
    boolean warmCache;

    /** How often its datapath has looked a packet up. */
    int passes;

    private final DeviceId device;
    private final Map<Integer, List<FlowRule>> tables = new HashMap<>();
    private final Map<FlowRule, Limit> dropRules = new HashMap<>();
    private final Map<String, Integer> rates = new HashMap<>();
    private SwitchSettings settings;

    /** A packet that leaves the switch, with the cookie of the rule that sent it. */
    static final class Output {
        final PortNumber port;
        final Packet packet;
        final long cookie;

        Output(PortNumber port, Packet packet, long cookie) {
            this.port = port;
            this.packet = packet;
            this.cookie = cookie;
        }
    }

    /** The next frame comes from the controller, and meets these actions before the first table. */
    List<Instruction> packetOutActions = List.of();

    SimulatedSwitch(DeviceId device) {
        this.device = device;
    }

    @Override
    public ApplicationId application() {
        return new DefaultApplicationId(77, "org.onosproject.trill");
    }

    @Override
    public DeviceId device() {
        return device;
    }

    @Override
    public SwitchSettings settings() {
        return settings;
    }

    @Override
    public Optional<MeterId> meter(Policer policer) {
        assertThat(meters).as("the policers that were announced").contains(policer.name());
        return hasMeters
                ? Optional.of(MeterId.meterId(meters.indexOf(policer.name()) + 1L))
                : Optional.empty();
    }

    /** Replaces the rules by those of a plan, whose first entry is the settings. */
    public void install(List<PlanEntry> plan) {
        settings = (SwitchSettings) plan.get(0);
        groups.clear();
        Map<FlowRule, FlowRule> all = new LinkedHashMap<>();
        for (PlanEntry entry : plan) {
            PIPELINE.policers(entry).stream()
                    .map(Policer::name)
                    .filter(name -> !meters.contains(name))
                    .forEach(meters::add);
            Rules rules = PIPELINE.translate(entry, this);
            PIPELINE.policers(entry)
                    .forEach(each -> rates.put(each.name(), each.framesPerSecond()));
            dropRules.putAll(rules.drops());
            needs.putAll(rules.needs());
            rules.groups().forEach(this::add);
            for (FlowRule rule : rules.flows()) {
                checkConsistent(rule);
                FlowRule shared = all.put(rule, rule);
                checkState(
                        shared == null || shared.exactMatch(rule),
                        "%s clashes with %s",
                        rule,
                        shared);
            }
        }
        keep(all.values());
    }

    Set<String> metersWithRate(int rate) {
        return Maps.filterValues(rates, each -> each == rate).keySet();
    }

    /** These rules, and those without which the installer never leaves them in a switch. */
    List<FlowRule> withNeeded(List<FlowRule> rules) {
        List<FlowRule> all = new ArrayList<>(rules);
        Set<FlowRule> present = new HashSet<>(rules);
        for (int i = 0; i < all.size(); i++) {
            needs.get(all.get(i)).stream().filter(present::add).forEach(all::add);
        }
        return all;
    }

    /** Of two rules with the same match, the later stays. */
    void keep(Collection<FlowRule> rules) {
        flows.clear();
        tables.clear();
        rules.forEach(rule -> flows.put(rule, rule));
        for (FlowRule rule : flows.values()) {
            tables.computeIfAbsent(rule.tableId(), id -> new ArrayList<>()).add(rule);
        }
    }

    /** Adds the lease, or lets it time out. */
    public void setLeased(boolean leased) {
        FlowRule lease = PIPELINE.lease(device).orElseThrow();
        checkConsistent(lease);
        List<FlowRule> rules = new ArrayList<>(flows.values());
        rules.remove(lease);
        if (leased) {
            rules.add(lease);
        }
        keep(rules);
    }

    List<Output> receive(PortNumber port, Packet packet) {
        Flow flow = new Flow(packet.copy(), port, warmCache);
        packetOutActions.forEach(action -> flow.apply((L2ModificationInstruction) action));
        packetOutActions = List.of();
        flow.relabelsUnderTags = settings.features().relabelsUnderTags();
        List<Output> outputs = new ArrayList<>();
        walk(flow, outputs);
        passes += flow.passes;
        return outputs;
    }

    private void walk(Flow flow, List<Output> outputs) {
        Optional<FlowRule> rule = lookUp(0, flow);
        checkState(
                !flow.isCopy || rule.isEmpty() || rule.get().priority() >= MirrorRules.UNWANTED,
                "a copy is taken for a frame that has arrived");
        while (rule.isPresent() && execute(rule.get(), flow, outputs)) {
            rule = lookUp(rule.get().treatment().tableTransition().tableId(), flow);
        }
    }

    private Optional<FlowRule> lookUp(int table, Flow flow) {
        List<FlowRule> matching =
                tables.getOrDefault(table, List.of()).stream()
                        .filter(rule -> flow.matches(rule.selector()))
                        .sorted(comparingInt(FlowRule::priority).reversed())
                        .collect(toImmutableList());
        checkState(
                matching.size() < 2 || matching.get(0).priority() > matching.get(1).priority(),
                "OpenFlow does not say which of these wins: %s",
                matching);
        return matching.stream().findFirst();
    }

    /** Returns whether the packet goes on to another table. */
    private boolean execute(FlowRule rule, Flow flow, List<Output> outputs) {
        hits.add(rule);
        TrafficTreatment treatment = rule.treatment();
        if (dropRules.containsKey(rule)) {
            droppedBy.add(dropRules.get(rule).name());
        }
        if (treatment.metered() != null) {
            checkState(!flow.isCopy || flow.passes > 1, "the meter would drop the frame too");
            String meter = meters.get(treatment.metered().meterId().id().intValue() - 1);
            if (exhaustedMeters.contains(meter)) {
                droppedBy.add(meter);
                return false;
            }
            passedBy.add(meter);
        }
        for (Instruction action : treatment.immediate()) {
            if (action instanceof L2ModificationInstruction) {
                if (!flow.apply((L2ModificationInstruction) action)) {
                    return false;
                }
            } else if (action.type() != Instruction.Type.NOACTION) {
                send(action, flow, rule.id().value(), outputs);
            }
        }
        Instructions.MetadataInstruction write = treatment.writeMetadata();
        if (write != null) {
            flow.metadata =
                    (flow.metadata & ~write.metadataMask())
                            | (write.metadata() & write.metadataMask());
        }
        return treatment.tableTransition() != null;
    }

    private void send(Instruction action, Flow flow, long cookie, List<Output> outputs) {
        if (action.type() == Instruction.Type.OUTPUT) {
            output(((Instructions.OutputInstruction) action).port(), flow, cookie, outputs);
            return;
        }
        GroupDescription group = groups.get(groupId(action));
        List<GroupBucket> buckets = group.buckets().buckets();
        List<Instruction> first = buckets.get(0).treatment().immediate();
        if (group.type() == GroupDescription.Type.SELECT) {
            flow.hash();
            assertThat(buckets)
                    .as("Linux's hash would not spread encapsulated frames")
                    .allMatch(
                            bucket ->
                                    bucket.treatment()
                                            .equals(DefaultTrafficTreatment.emptyTreatment()));
        } else if (group.type() == GroupDescription.Type.FAILOVER) {
            buckets.stream()
                    .filter(bucket -> !portsDown.contains(bucket.watchPort()))
                    .findFirst()
                    .map(bucket -> Iterables.getOnlyElement(bucket.treatment().immediate()))
                    .ifPresent(chosen -> send(chosen, flow, cookie, outputs));
        } else if (first.get(0).equals(Instructions.popVlan())) {
            assertThat(first).hasSize(2);
            assertThat(groups.get(groupId(first.get(1))).type())
                    .isEqualTo(GroupDescription.Type.SELECT);
            flow.hashCopyWithoutFirstTag();
        } else {
            for (GroupBucket bucket : buckets) {
                Flow copy = flow.copy();
                for (Instruction each : bucket.treatment().immediate()) {
                    if (each instanceof L2ModificationInstruction) {
                        copy.apply((L2ModificationInstruction) each);
                    } else {
                        send(each, copy, cookie, outputs);
                    }
                }
            }
        }
    }

    private void output(PortNumber given, Flow flow, long cookie, List<Output> outputs) {
        if (given.equals(PortNumber.TABLE)) {
            walk(flow, outputs);
            return;
        }
        flow.commit();
        PortNumber port = given.equals(PortNumber.IN_PORT) ? flow.port : given;
        if ((!given.equals(flow.port) || given.equals(PortNumber.CONTROLLER))
                && !portsDown.contains(port)) {
            outputs.add(new Output(port, flow.packet.copy(), cookie));
        }
    }

    private void add(GroupDescription group) {
        group.buckets().buckets().forEach(bucket -> checkGroupsExist(bucket.treatment()));
        GroupDescription shared = groups.put(group.givenGroupId(), group);
        checkState(shared == null || shared.appCookie().equals(group.appCookie()), "IDs clash");
    }

    private void checkGroupsExist(TrafficTreatment treatment) {
        treatment.immediate().stream()
                .filter(action -> action.type() == Instruction.Type.GROUP)
                .forEach(action -> assertThat(groups).containsKey(groupId(action)));
    }

    private static int groupId(Instruction action) {
        return ((Instructions.GroupInstruction) action).groupId().id();
    }

    /** What a switch checks before it accepts a rule. */
    private void checkConsistent(FlowRule rule) {
        TrafficTreatment treatment = rule.treatment();
        checkGroupsExist(treatment);
        checkState(
                treatment.deferred().stream()
                        .allMatch(
                                action ->
                                        action.type() == Instruction.Type.GROUP
                                                && groups.get(groupId(action)).type()
                                                        == GroupDescription.Type.INDIRECT),
                "a meter would drop the action set, so it must send nothing");
        checkState(16 * treatment.immediate().size() < 65000, "too long for one message");
        checkState(
                treatment.tableTransition() == null
                        || treatment.tableTransition().tableId() > rule.tableId(),
                "goes backwards: %s",
                rule);
        Criterion vlan = rule.selector().getCriterion(Criterion.Type.VLAN_VID);
        int tags = vlan == null || vlan.equals(Criteria.matchVlanId(VlanId.NONE)) ? 0 : 1;
        for (Instruction action : treatment.immediate()) {
            String kind =
                    action instanceof L2ModificationInstruction
                            ? ((L2ModificationInstruction) action).subtype().name()
                            : "";
            tags += kind.equals("VLAN_PUSH") ? 1 : 0;
            checkState(tags > 0 || !kind.startsWith("VLAN_"), "may have no tag: %s", rule);
            tags -= kind.equals("VLAN_POP") ? 1 : 0;
        }
    }
}
