package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.PortCriterion;
import org.onosproject.net.flow.instructions.Instructions.OutputInstruction;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.Tally;
import org.onosproject.trill.dataplane.spi.ImmutableRules;
import org.onosproject.trill.dataplane.spi.Limit;
import org.onosproject.trill.dataplane.spi.Rules;

/** Says what the counters of a plan entry's rules count. Traffic needs no rule of its own. */
final class Tallies {
    private Tallies() {}

    static Rules addTo(Rules rules, PlanEntry entry) {
        Function<FlowRule, Optional<Tally>> ofEntry = of(entry);
        Map<FlowRule, Tally> tallies = new LinkedHashMap<>();
        for (FlowRule rule : rules.flows()) {
            Optional.ofNullable(rules.drops().get(rule))
                    .map(Limit::tally)
                    .or(() -> ofEntry.apply(rule))
                    .ifPresent(tally -> tallies.put(rule, tally));
        }
        return ImmutableRules.copyOf(rules).withTallies(tallies);
    }

    private static Function<FlowRule, Optional<Tally>> of(PlanEntry entry) {
        if (entry instanceof PortPlan) {
            return rule -> RefusalRules.tally((PortPlan) entry, rule);
        }
        if (entry instanceof Ingress) {
            return gate((Ingress) entry);
        }
        if (entry instanceof Flood) {
            return flood((Flood) entry);
        }
        if (entry instanceof Station) {
            Station station = (Station) entry;
            return unicast(station.label(), numbers(station.egressPort().stream()));
        }
        if (entry instanceof Aggregation) {
            Aggregation lag = (Aggregation) entry;
            return unicast(lag.label(), numbers(lag.egressPorts().stream()));
        }
        return rule -> Optional.empty();
    }

    private static Function<FlowRule, Optional<Tally>> gate(Ingress gate) {
        Tally tally =
                gate.forwards()
                        ? Tally.in(gate.port(), gate.vlan(), gate.label())
                        : Tally.refused(gate.port(), gate.vlan());
        return rule -> Optional.of(tally).filter(any -> isIn(Table.GATE, rule));
    }

    private static Function<FlowRule, Optional<Tally>> unicast(Label label, Set<PortNumber> ports) {
        return rule ->
                delivers(rule) || isIn(Table.MEMBER, rule)
                        ? Optional.of(Tally.out(label, outputs(rule, ports).size()))
                        : Optional.empty();
    }

    /**
     * A flood that this switch has ingressed does not leave by the port that it came in on,
     * although the rule lists that port. {@link Table#FLOOD} sees just those floods, and takes one
     * copy of each back. No counter tells whether the sender to a pruned group listens to it, so
     * there nothing is taken back.
     */
    private static Function<FlowRule, Optional<Tally>> flood(Flood flood) {
        Set<PortNumber> ports = numbers(flood.egressPortsWith(member -> true).stream());
        int own = flood.group().isEmpty() ? 1 : 0;
        return rule -> {
            if (isIn(Table.FLOOD, rule) && own > 0) {
                return Optional.of(Tally.out(flood.label(), -own));
            }
            if (!delivers(rule)) {
                return Optional.empty();
            }
            Set<PortNumber> outputs = outputs(rule, ports);
            // The rule for the floods of an aggregation's member leaves that port out by itself.
            PortCriterion from =
                    (PortCriterion) rule.selector().getCriterion(Criterion.Type.IN_PORT);
            boolean leftOut =
                    from != null
                            && !outputs.contains(from.port())
                            && !outputs.contains(PortNumber.IN_PORT);
            return Optional.of(Tally.out(flood.label(), outputs.size() + (leftOut ? own : 0)));
        };
    }

    private static Set<PortNumber> numbers(Stream<EgressPort> ports) {
        return ports.map(EgressPort::port).collect(toImmutableSet());
    }

    /** The egress ports that a rule sends to. */
    private static Set<PortNumber> outputs(FlowRule rule, Set<PortNumber> egressPorts) {
        return rule.treatment().immediate().stream()
                .filter(OutputInstruction.class::isInstance)
                .map(output -> ((OutputInstruction) output).port())
                .filter(port -> egressPorts.contains(port) || port.equals(PortNumber.IN_PORT))
                .collect(toImmutableSet());
    }

    private static boolean delivers(FlowRule rule) {
        int table = RuleOwnership.table(rule);
        return table >= Table.DELIVER.id() && table < Table.DELIVERED.id();
    }

    private static boolean isIn(Table table, FlowRule rule) {
        return RuleOwnership.table(rule) == table.id();
    }
}
