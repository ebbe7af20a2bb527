package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;

import java.util.List;
import java.util.Optional;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;

/**
 * Lets the controller's {@link OamFrame}s through the rules of an endpoint's own frames, reports
 * each trunk that they cross, and gives them to the controller where they would be delivered. Each
 * rule that admits such a frame needs the rule that keeps it from the stations.
 */
final class OamRules {
    private OamRules() {}

    static void common(RuleSet rules) {
        FlowRule answer = answer(rules);
        rules.needs(
                rules.add(
                        Table.PORT,
                        FlowPriority.ABOVE_SPECIFIC,
                        frames(match()).matchTunnelId(Mark.OAM),
                        actions(),
                        Table.GATE),
                List.of(answer));
        rules.add(
                Table.SOURCE,
                FlowPriority.OVERRIDING,
                frames(match()),
                actions().setTunnelId(Mark.KNOWN_SOURCE),
                Table.LOCAL_STATION);
        // A ping between switches ends where test frames do, and for the same reason.
        rules.addPunt(
                Table.BRANCH,
                FlowPriority.HIGHEST,
                frames(encapsulated()).matchEthDst(TestFrame.DESTINATION),
                actions().punt(),
                cookie(Metadata.OAM_ANSWER, Table.BRANCH.id(), rules));
    }

    /**
     * No meter stands in the way, because only the controller and the trunks can bring a frame
     * here.
     */
    private static FlowRule answer(RuleSet rules) {
        return rules.addPunt(
                Table.DELIVER,
                FlowPriority.HIGHEST,
                frames(tagged()),
                actions().punt(),
                cookie(Metadata.OAM_ANSWER, Table.DELIVER.id(), rules));
    }

    static void translate(PortPlan plan, RuleSet rules) {
        if (PortRules.isTrunk(plan)) {
            PortNumber port = plan.port();
            FlowRule report =
                    rules.addPunt(
                            Table.PORT,
                            FlowPriority.SPECIFIC,
                            frames(encapsulated()).matchInPort(port),
                            rules.metered(PuntClass.CONTROL.policer(port, VlanSet.NO_VLAN))
                                    .punt()
                                    .transition(Table.NICKNAME.id()),
                            cookie(Metadata.OAM_HOP, port.toLong(), rules));
            rules.needs(report, List.of(answer(rules)));
        }
    }

    /**
     * The gate of a bound endpoint passes only its own source addresses, so it needs a rule for
     * ours.
     */
    static void translate(Ingress ingress, RuleSet rules) {
        if (ingress.forwards() && !ingress.sources().isEmpty()) {
            for (VlanId tag :
                    ingress.untagged()
                            ? List.of(RuleSet.vid(ingress.vlan()), VlanId.NONE)
                            : List.of(RuleSet.vid(ingress.vlan()))) {
                rules.add(
                        Table.GATE,
                        FlowPriority.ABOVE_USUAL,
                        frames(match()).matchInPort(ingress.port()).matchVlanId(tag),
                        actions().writeMetadata(Metadata.of(ingress.label()), Metadata.ALL),
                        Table.ETHERTYPE);
            }
        }
    }

    /**
     * What a packet-in reports, if one of these rules sent it. Another rule's cookie may have these
     * bits by chance.
     */
    static Optional<Punt.Reason> reason(long cookie, byte[] frame) {
        if (!OamFrame.isOam(frame)) {
            return Optional.empty();
        }
        long kind = cookie & Metadata.PUNT_CLASS;
        if (kind == Metadata.OAM_HOP) {
            return Optional.of(Punt.Reason.OAM_HOP);
        }
        return kind == Metadata.OAM_ANSWER ? Optional.of(Punt.Reason.OAM_ANSWER) : Optional.empty();
    }

    private static TrafficSelector.Builder frames(TrafficSelector.Builder match) {
        return match.matchEthSrcMasked(OamFrame.FIRST_SOURCE, OamFrame.SOURCE_MASK);
    }

    private static long cookie(long kind, long number, RuleSet rules) {
        return PuntClass.cookie(rules.target().application(), kind, number);
    }
}
