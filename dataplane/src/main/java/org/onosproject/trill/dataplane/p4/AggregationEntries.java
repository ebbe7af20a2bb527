package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import java.util.List;
import java.util.Set;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.PiCriterion;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiFieldMatch;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.LagPort;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/** Shares unicast and floods among the members of link aggregations. */
final class AggregationEntries {
    private static final PiTableId MEMBER_FLOODS = PiTableId.of(Table.MEMBER_FLOODS.id);
    private static final PiTableId MEMBER_PEERS = PiTableId.of(Table.MEMBER_PEERS.id);

    private AggregationEntries() {}

    /** RBridges and members beyond the program's lists take no share of the unicast. */
    static void translate(Aggregation lag, Entries entries) {
        List<Nickname> rbridges = first(P4Program.MAX_NICKNAMES, lag.rbridges());
        List<EgressPort> ports = first(P4Program.MAX_PORTS, lag.egressPorts());
        FlowRule shares =
                entries.add(
                        Table.AGGREGATIONS,
                        Values.of().label(lag.label()).with(Field.LAG, lag.lag()),
                        Values.of()
                                .withNicknames(Field.RBRIDGES, rbridges)
                                .with(Field.RBRIDGE_COUNT, rbridges.size())
                                .withPorts(Field.PORTS, Lists.transform(ports, EgressPort::port))
                                .with(Field.PORT_COUNT, ports.size())
                                .withSet(Field.MEMBERS, lag.members())
                                .passedTo(Action.SHARE));
        ports.forEach(
                port ->
                        entries.needs(
                                shares, List.of(GateEntries.member(lag.label(), port, entries))));
    }

    private static <T> List<T> first(int most, List<T> items) {
        return items.subList(0, Math.min(most, items.size()));
    }

    /** Without the entry of a peer, the member would send that peer's floods back to the bond. */
    static void translate(Flood flood, LagPort member, Entries entries) {
        PortNumber port = member.egressPort().port();
        FlowRule duty =
                entries.add(
                        Table.MEMBER_FLOODS,
                        FloodEntries.scope(flood).port(port),
                        Values.of()
                                .with(Field.LOCAL, member.local())
                                .with(Field.DESIGNATED, member.designated())
                                .withSet(Field.MEMBERS, member.members())
                                .passedTo(Action.SEND_FLOODS));
        if (flood.group().isEmpty()) {
            entries.needs(
                    duty, List.of(GateEntries.member(flood.label(), member.egressPort(), entries)));
        }
        for (Nickname peer : member.designated() ? member.peers() : Set.<Nickname>of()) {
            entries.needs(
                    duty,
                    List.of(
                            entries.add(
                                    Table.MEMBER_PEERS,
                                    FloodEntries.scope(flood)
                                            .port(port)
                                            .with(Field.NICKNAME, peer))));
        }
    }

    /** Finds the entries of peers that each member's entry needs. Their keys extend its own. */
    static ListMultimap<FlowRule, FlowRule> needsAmong(List<FlowRule> found) {
        ListMultimap<Set<PiFieldMatch>, FlowRule> peers =
                Multimaps.index(
                        Iterables.filter(found, rule -> rule.table().equals(MEMBER_PEERS)),
                        AggregationEntries::member);
        ImmutableListMultimap.Builder<FlowRule, FlowRule> needs = ImmutableListMultimap.builder();
        found.stream()
                .filter(rule -> rule.table().equals(MEMBER_FLOODS))
                .forEach(duty -> needs.putAll(duty, peers.get(member(duty))));
        return needs.build();
    }

    private static Set<PiFieldMatch> member(FlowRule rule) {
        PiCriterion key =
                (PiCriterion) rule.selector().getCriterion(Criterion.Type.PROTOCOL_INDEPENDENT);
        return key.fieldMatches().stream()
                .filter(match -> !match.fieldId().id().equals(Field.NICKNAME.id))
                .collect(toImmutableSet());
    }
}
