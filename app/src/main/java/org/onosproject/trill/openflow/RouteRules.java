package org.onosproject.trill.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.onosproject.trill.openflow.RuleSet.actions;
import static org.onosproject.trill.openflow.RuleSet.carriage;
import static org.onosproject.trill.openflow.RuleSet.match;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.trill.plan.Hop;
import org.onosproject.trill.plan.Route;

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
        // The label stays in the metadata only if the frame must go on to be learned from.
        rules.add(
                Table.WAYS,
                Rank.SPECIFIC,
                match().matchTunnelId(Note.UNKNOWN_SOURCE),
                actions(),
                Table.ROUTE);
        rules.add(Table.WAYS, Rank.FALLBACK, match(), forget(), Table.ROUTE);
        rules.add(Table.SPREAD, Rank.FALLBACK, match(), actions(), Table.ROUTE);
        rules.add(Table.ROUTE, Rank.FALLBACK, match(), actions(), Table.LEARN);
    }

    static void translate(Route route, RuleSet rules) {
        new RouteRules(route, rules).translate();
    }

    private void translate() {
        for (int first = 0; first < nextHops.size(); first++) {
            ways.add(startingAt(first));
        }
        Instruction any = ways.size() == 1 ? ways.get(0) : Groups.select(ways, rules);
        for (boolean fine : Carriage.GRAINS) {
            rules.add(Table.ROUTE, Rank.USUAL, frames(fine), actions().add(any), Table.LEARN);
            rules.hairpins(nextHops.stream()).forEach(port -> hairpin(port, fine));
            route.uTurn()
                    .ifPresent(
                            back ->
                                    from(
                                            back.port(),
                                            fine,
                                            Groups.uTurn(nextHops.get(0), back.port(), rules)));
            route.turns()
                    .forEach(
                            (port, onward) ->
                                    from(port, fine, Instructions.createOutput(onward.port())));
        }
        if (ways.size() > 1) {
            spread();
        }
    }

    /** Gives the frames that arrive on one port a way of their own. */
    private void from(PortNumber port, boolean fine, Instruction way) {
        rules.add(
                Table.ROUTE,
                Rank.SPECIFIC,
                frames(fine).matchInPort(port),
                actions().add(way),
                Table.LEARN);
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
                : Groups.failover(order, rules);
    }

    private void spread() {
        long name = Metadata.digest(nextHops + " " + alternates);
        for (boolean fine : Carriage.GRAINS) {
            rules.add(
                    Table.WAYS,
                    Rank.USUAL,
                    frames(fine),
                    actions().writeMetadata(name, Metadata.ALL),
                    Table.SPREAD);
        }
        // Where the lanes do not divide evenly, different RBridges favour different next hops.
        int offset = rules.identity().nickname().value();
        for (int lane = 0; lane < LaneRules.LANES; lane++) {
            rules.add(
                    Table.SPREAD,
                    Rank.USUAL,
                    match().matchMetadata(name).matchTunnelId(Note.lane(lane)),
                    actions().add(ways.get((offset + lane) % ways.size())));
        }
    }

    private void hairpin(PortNumber port, boolean fine) {
        rules.add(
                Table.WAYS,
                Rank.ABOVE_USUAL,
                frames(fine).matchInPort(port),
                actions().setOutput(PortNumber.IN_PORT));
        rules.add(
                Table.WAYS,
                Rank.ABOVE_SPECIFIC,
                frames(fine).matchInPort(port).matchTunnelId(Note.UNKNOWN_SOURCE),
                actions().setOutput(PortNumber.IN_PORT),
                Table.LEARN);
    }

    private TrafficSelector.Builder frames(boolean fine) {
        return carriage().matchMplsLabel(Carriage.unicast(route.egress(), fine));
    }

    private static TrafficTreatment.Builder forget() {
        return actions().writeMetadata(0, Metadata.ALL);
    }

    /** Neighbours on one LAN are one way to the switch; the adapter chooses among them. */
    private static List<PortNumber> ports(List<Hop> hops) {
        return hops.stream().map(Hop::port).distinct().collect(toImmutableList());
    }
}
