package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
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
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/**
 * Sends encapsulated unicast to a next hop. The groups, and the rules that choose by flow hash,
 * depend only on the ports. Routes with the same ports therefore share them.
 */
final class RouteRules {
    private final Route route;
    private final RuleSet rules;
    private final List<PortNumber> nextHops;
    private final List<PortNumber> alternates;

    /** For each next hop, the action that sends to it, or to a backup port while it is down. */
    private final List<Instruction> outputs = new ArrayList<>();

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
                match().matchTunnelId(Mark.UNKNOWN_SOURCE),
                actions(),
                Table.LEARN);
        rules.add(Table.INGRESS_ROUTE, FlowPriority.FALLBACK, match(), actions(), Table.ROUTE);
    }

    static void translate(Route route, RuleSet rules) {
        new RouteRules(route, rules).translate();
    }

    private void translate() {
        for (int first = 0; first < nextHops.size(); first++) {
            outputs.add(startingAt(first));
        }
        long nextHopSet = selectNextHop();
        for (boolean fine : MplsLabels.FINE_GRAINED_VALUES) {
            if (fine && !route.carriesLabels()) {
                continue;
            }
            fromUnknownSource(fine);
            rules.hairpins(nextHops.stream()).forEach(port -> hairpin(port, fine));
            route(fine, nextHopSet);
            route.uTurn()
                    .ifPresent(
                            back ->
                                    fromPort(
                                            back.port(),
                                            fine,
                                            GroupFactory.uTurn(
                                                    nextHops.get(0), back.port(), rules)));
            route.turns()
                    .forEach(
                            (port, onward) ->
                                    fromPort(port, fine, Instructions.createOutput(onward.port())));
        }
    }

    /**
     * A frame from an unknown source takes one fixed next hop. Choosing by flow hash would
     * overwrite its label in the metadata, and {@link Table#LEARN} needs that label.
     */
    private void fromUnknownSource(boolean fine) {
        rules.add(
                Table.INGRESS_ROUTE,
                FlowPriority.SPECIFIC,
                frames(fine).matchTunnelId(Mark.UNKNOWN_SOURCE),
                actions().add(outputFor(route.egress().value())),
                Table.LEARN);
    }

    /**
     * A frame with priority 0 gets a flow hash even if this switch has only one next hop, because a
     * later switch may have several.
     */
    private void route(boolean fine, long nextHopSet) {
        rules.add(
                Table.ROUTE,
                FlowPriority.ABOVE_USUAL,
                frames(fine).matchVlanPcp(MplsEncapsulation.BEST_EFFORT),
                bestEffort(fine, nextHopSet));
        rules.add(
                Table.ROUTE,
                FlowPriority.USUAL,
                frames(fine),
                toNextHop(nextHopSet, Table.FIRST_ADDRESS_BIT));
        rules.add(
                Table.ROUTE,
                FlowPriority.USUAL,
                hashedFrames(fine),
                toNextHop(nextHopSet, Table.READ_HASH));
    }

    /** The first release drops a frame that carries a flow hash. */
    private TrafficTreatment.Builder bestEffort(boolean fine, long nextHopSet) {
        return rules.target().besideFirstRelease()
                ? toNextHop(nextHopSet, Table.NEXT_HOP)
                : actions()
                        .setMpls(MplsLabels.hashedUnicast(route.egress(), fine))
                        .writeMetadata(nextHopSet, Metadata.ALL)
                        .transition(Table.FIRST_ADDRESS_BIT.id());
    }

    private TrafficTreatment.Builder toNextHop(long nextHopSet, Table hashTable) {
        return outputs.size() == 1
                ? actions().add(outputs.get(0))
                : actions().writeMetadata(nextHopSet, Metadata.ALL).transition(hashTable.id());
    }

    /** Overrides the route for the frames that arrive on one port. */
    private void fromPort(PortNumber port, boolean fine, Instruction output) {
        for (TrafficSelector.Builder match : List.of(frames(fine), hashedFrames(fine))) {
            rules.add(
                    Table.ROUTE,
                    FlowPriority.SPECIFIC,
                    match.matchInPort(port),
                    actions().add(output));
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

    /** Adds the rules that choose among the next hops, and returns the metadata that they match. */
    private long selectNextHop() {
        long nextHopSet = Metadata.digest(outputs.toString());
        if (outputs.size() == 1) {
            rules.add(
                    Table.NEXT_HOP,
                    FlowPriority.USUAL,
                    match().matchMetadata(nextHopSet),
                    actions().add(outputFor(0)));
            return nextHopSet;
        }
        for (int hash = 0; hash < Mark.FLOW_HASHES; hash++) {
            rules.add(
                    Table.NEXT_HOP,
                    FlowPriority.USUAL,
                    match().matchMetadata(nextHopSet).matchTunnelId(Mark.flowHash(hash)),
                    actions().add(outputFor(hash)));
        }
        return nextHopSet;
    }

    /**
     * The hash values may not divide evenly among the next hops. Adding the nickname makes
     * different RBridges favour different next hops.
     */
    private Instruction outputFor(int hash) {
        return outputs.get((rules.settings().nickname().value() + hash) % outputs.size());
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
                frames(fine).matchInPort(port).matchTunnelId(Mark.UNKNOWN_SOURCE),
                actions().setOutput(PortNumber.IN_PORT),
                Table.LEARN);
    }

    private TrafficSelector.Builder frames(boolean fine) {
        return encapsulated().matchMplsLabel(MplsLabels.unicast(route.egress(), fine));
    }

    private TrafficSelector.Builder hashedFrames(boolean fine) {
        return encapsulated().matchMplsLabel(MplsLabels.hashedUnicast(route.egress(), fine));
    }

    /** Neighbours on one LAN share one port of the switch. The wire adapter chooses among them. */
    private static List<PortNumber> ports(List<Hop> hops) {
        return hops.stream().map(Hop::port).distinct().collect(toImmutableList());
    }
}
