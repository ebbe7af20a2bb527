package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.carriage;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.Route;

/**
 * Sends unicast carriage to a next hop. The groups and the lanes' rules depend on the ports alone,
 * so that routes share them.
 */
final class RouteRules {
    private final Route route;
    private final RuleSet rules;
    private final List<PortNumber> nextHops;
    private final List<PortNumber> alternates;

    /** For each next hop, the action that sends there, or elsewhere while it is down. */
    private final List<Instruction> ways = new ArrayList<>();

    private RouteRules(Route route, RuleSet rules) {
        this.route = route;
        this.rules = rules;
        nextHops = ports(route.nextHops());
        alternates =
                ports(
                        Stream.concat(route.alternates().stream(), route.uTurn().stream())
                                .collect(toImmutableList()));
    }

    static void common(RuleSet rules) {
        rules.add(
                Table.INGRESS_ROUTE,
                FlowPriority.USUAL,
                match().matchTunnelId(RegisterMark.UNKNOWN_SOURCE),
                actions(),
                Table.LEARN);
        rules.add(Table.INGRESS_ROUTE, FlowPriority.FALLBACK, match(), actions(), Table.ROUTE);
    }

    static void translate(Route route, RuleSet rules) {
        new RouteRules(route, rules).translate();
    }

    private void translate() {
        for (int first = 0; first < nextHops.size(); first++) {
            ways.add(startingAt(first));
        }
        long name = spread();
        for (boolean fine : MplsEncapsulation.GRAINS) {
            fromUnknownSource(fine);
            rules.hairpins(nextHops.stream()).forEach(port -> hairpin(port, fine));
            route(fine, name);
            route.uTurn()
                    .ifPresent(
                            back ->
                                    from(
                                            back.port(),
                                            fine,
                                            GroupFactory.uTurn(
                                                    nextHops.get(0), back.port(), rules)));
            route.turns()
                    .forEach(
                            (port, onward) ->
                                    from(port, fine, Instructions.createOutput(onward.port())));
        }
    }

    /** Its label must stay in the metadata to be learned from, so it cannot be spread by lane. */
    private void fromUnknownSource(boolean fine) {
        rules.add(
                Table.INGRESS_ROUTE,
                FlowPriority.SPECIFIC,
                frames(fine).matchTunnelId(RegisterMark.UNKNOWN_SOURCE),
                actions().add(way(route.egress().value())),
                Table.LEARN);
    }

    /** A frame that has room for a lane gets one, since a later switch may have a choice. */
    private void route(boolean fine, long name) {
        rules.add(
                Table.ROUTE,
                FlowPriority.ABOVE_USUAL,
                frames(fine).matchVlanPcp(MplsEncapsulation.BEST_EFFORT),
                actions()
                        .setMpls(MplsEncapsulation.unicastInLane(route.egress(), fine))
                        .writeMetadata(name, Metadata.ALL),
                Table.FIRST_ADDRESS_BIT);
        rules.add(
                Table.ROUTE,
                FlowPriority.USUAL,
                frames(fine),
                onward(name, Table.FIRST_ADDRESS_BIT));
        rules.add(
                Table.ROUTE, FlowPriority.USUAL, framesInLane(fine), onward(name, Table.READ_LANE));
    }

    private TrafficTreatment.Builder onward(long name, Table findsLane) {
        return ways.size() == 1
                ? actions().add(ways.get(0))
                : actions().writeMetadata(name, Metadata.ALL).transition(findsLane.id());
    }

    /** Gives the frames that arrive on one port a way of their own. */
    private void from(PortNumber port, boolean fine, Instruction way) {
        for (TrafficSelector.Builder match : List.of(frames(fine), framesInLane(fine))) {
            rules.add(
                    Table.ROUTE,
                    FlowPriority.SPECIFIC,
                    match.matchInPort(port),
                    actions().add(way));
        }
    }

    private Instruction startingAt(int first) {
        List<PortNumber> rotated = new ArrayList<>(nextHops);
        Collections.rotate(rotated, -first);
        List<PortNumber> order =
                Stream.concat(rotated.stream(), alternates.stream())
                        .distinct()
                        .collect(toImmutableList());
        return order.size() == 1
                ? Instructions.createOutput(order.get(0))
                : GroupFactory.failover(order, rules);
    }

    /** Adds the rules that choose among the ways, and returns the metadata that leads to them. */
    private long spread() {
        long name = Metadata.digest(ways.toString());
        if (ways.size() == 1) {
            rules.add(
                    Table.SPREAD,
                    FlowPriority.USUAL,
                    match().matchMetadata(name),
                    actions().add(way(0)));
            return name;
        }
        for (int lane = 0; lane < EcmpHashRules.LANES; lane++) {
            rules.add(
                    Table.SPREAD,
                    FlowPriority.USUAL,
                    match().matchMetadata(name).matchTunnelId(RegisterMark.lane(lane)),
                    actions().add(way(lane)));
        }
        return name;
    }

    /** Where the lanes do not divide evenly, different RBridges favour different next hops. */
    private Instruction way(int lane) {
        return ways.get((rules.identity().nickname().value() + lane) % ways.size());
    }

    private void hairpin(PortNumber port, boolean fine) {
        rules.add(
                Table.INGRESS_ROUTE,
                FlowPriority.ABOVE_USUAL,
                frames(fine).matchInPort(port),
                actions().setOutput(PortNumber.IN_PORT));
        rules.add(
                Table.INGRESS_ROUTE,
                FlowPriority.ABOVE_SPECIFIC,
                frames(fine).matchInPort(port).matchTunnelId(RegisterMark.UNKNOWN_SOURCE),
                actions().setOutput(PortNumber.IN_PORT),
                Table.LEARN);
    }

    private TrafficSelector.Builder frames(boolean fine) {
        return carriage().matchMplsLabel(MplsEncapsulation.unicast(route.egress(), fine));
    }

    private TrafficSelector.Builder framesInLane(boolean fine) {
        return carriage().matchMplsLabel(MplsEncapsulation.unicastInLane(route.egress(), fine));
    }

    /** Neighbours on one LAN are one way to the switch; the adapter chooses among them. */
    private static List<PortNumber> ports(List<Hop> hops) {
        return hops.stream().map(Hop::port).distinct().collect(toImmutableList());
    }
}
