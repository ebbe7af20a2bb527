package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.api.config.StormControl.Traffic;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.spi.ImmutableLimit;
import org.onosproject.trill.dataplane.spi.ImmutablePolicer;
import org.onosproject.trill.dataplane.spi.Limit;
import org.onosproject.trill.dataplane.spi.Policer;

/**
 * Storm control: limits the frames that {@link Table#SEND} finds no station for, first by endpoint
 * and then by port.
 *
 * <p>A match on multicast includes the broadcast address, so broadcasts have tables of their own.
 * Each limit is then one rule, which no other rule has to shield other frames from.
 */
final class StormRules {
    private StormRules() {}

    static void common(RuleSet rules) {
        rules.add(
                Table.SEND,
                FlowPriority.ABOVE_USUAL,
                match().matchEthDst(MacAddress.BROADCAST),
                actions(),
                Table.ENDPOINT_BROADCAST);
        rules.add(Table.SEND, FlowPriority.FALLBACK, match(), actions(), Table.ENDPOINT_STORM);
        for (Traffic traffic : List.of(Traffic.BROADCAST, Traffic.MULTICAST)) {
            rules.add(
                    endpointTable(traffic),
                    FlowPriority.FALLBACK,
                    match(),
                    actions(),
                    portTable(traffic));
            rules.add(portTable(traffic), FlowPriority.FALLBACK, match(), actions(), Table.FLOOD);
        }
    }

    static Stream<Policer> policers(PortPlan port) {
        return policers(port.stormControl(), port.port(), VlanSet.NO_VLAN);
    }

    static Stream<Policer> policers(Ingress gate) {
        return policers(limits(gate), gate.port(), gate.vlan());
    }

    static void translate(PortPlan port, RuleSet rules) {
        for (Traffic traffic : Traffic.values()) {
            port.stormControl()
                    .limit(traffic)
                    .ifPresent(
                            rate ->
                                    enforce(
                                            limit(traffic, port.port(), VlanSet.NO_VLAN),
                                            rate,
                                            frames(traffic, port.port()),
                                            portTable(traffic),
                                            Table.FLOOD,
                                            rules));
        }
    }

    static void translate(Ingress gate, RuleSet rules) {
        for (Traffic traffic : Traffic.values()) {
            Optional<Integer> rate = limits(gate).limit(traffic);
            if (rate.isPresent()) {
                rules.early(
                        enforce(
                                limit(traffic, gate.port(), gate.vlan()),
                                rate.get(),
                                frames(traffic, gate.port())
                                        .matchMetadata(Metadata.of(gate.label())),
                                endpointTable(traffic),
                                portTable(traffic),
                                rules));
            }
        }
    }

    /**
     * A meter cannot have the rate 0, so that limit is a rule that drops. The rule has a priority
     * of its own, because it would inherit the counter of a metered rule that it replaced.
     */
    private static FlowRule enforce(
            Limit limit,
            int rate,
            TrafficSelector.Builder frames,
            Table table,
            Table next,
            RuleSet rules) {
        return rate == 0
                ? rules.addDrop(table, FlowPriority.SPECIFIC, frames, limit)
                : rules.add(
                        table,
                        FlowPriority.USUAL,
                        frames,
                        rules.metered(policer(limit, rate)),
                        next);
    }

    private static StormControl limits(Ingress gate) {
        return gate.forwards() ? gate.stormControl() : StormControl.none();
    }

    private static Stream<Policer> policers(StormControl limits, PortNumber port, int vlan) {
        return Stream.of(Traffic.values())
                .flatMap(
                        traffic ->
                                limits
                                        .limit(traffic)
                                        .filter(rate -> rate > 0)
                                        .map(rate -> policer(limit(traffic, port, vlan), rate))
                                        .stream());
    }

    private static Policer policer(Limit limit, int rate) {
        return ImmutablePolicer.of(limit.name(), rate, StormControl.burst(rate));
    }

    private static Limit limit(Traffic traffic, PortNumber port, int vlan) {
        return ImmutableLimit.of(Limit.Traffic.valueOf(traffic.name()), port, vlan);
    }

    private static TrafficSelector.Builder frames(Traffic traffic, PortNumber port) {
        TrafficSelector.Builder match = match().matchInPort(port);
        return traffic == Traffic.BROADCAST
                ? match
                : match.matchEthDstMasked(
                        traffic == Traffic.MULTICAST ? PortRules.GROUP_BIT : MacAddress.ZERO,
                        PortRules.GROUP_BIT);
    }

    private static Table endpointTable(Traffic traffic) {
        return traffic == Traffic.BROADCAST ? Table.ENDPOINT_BROADCAST : Table.ENDPOINT_STORM;
    }

    private static Table portTable(Traffic traffic) {
        return traffic == Traffic.BROADCAST ? Table.PORT_BROADCAST : Table.PORT_STORM;
    }
}
