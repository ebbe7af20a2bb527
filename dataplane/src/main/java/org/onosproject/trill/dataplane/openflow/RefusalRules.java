package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;

import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Tally;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.spi.ImmutablePolicer;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.Samples;

/**
 * Counts the native frames that a port does not admit. The counters are exact. They do not tell
 * VLANs apart, which would take a rule for each, so the switch's master gets a few samples.
 */
final class RefusalRules {
    private RefusalRules() {}

    static Stream<Policer> policers(PortPlan plan) {
        return plan.stations() ? Stream.of(samples(plan.port())) : Stream.empty();
    }

    /** Each port has its own, so that no port's frames hide the VLAN of another's. */
    private static Policer samples(PortNumber port) {
        return ImmutablePolicer.of("sample/" + port.toLong(), Samples.PER_SECOND, Samples.BURST);
    }

    /** Takes the frames for which a port that serves stations has no gate. */
    static void translate(PortPlan plan, RuleSet rules) {
        if (!plan.stations()) {
            return;
        }
        PortNumber port = plan.port();
        rules.add(
                Table.GATE,
                FlowPriority.LAST_RESORT,
                match().matchInPort(port).matchVlanId(VlanId.NONE),
                actions().drop());
        // ONOS shows every packet-in to its host provider, which learns no group address.
        TrafficTreatment.Builder sample =
                rules.target()
                        .meter(samples(port))
                        .map(meter -> actions().meter(meter).setEthSrc(MacAddress.BROADCAST).punt())
                        .orElse(actions().drop());
        rules.addPunt(
                Table.GATE,
                FlowPriority.LAST_RESORT,
                tagged().matchInPort(port),
                sample,
                PuntClass.cookie(rules.target().application(), Metadata.REFUSED, port.toLong()));
    }

    /**
     * Drops the native frames of a port that serves no stations. The first rule cannot count them,
     * since it inherits the counter of the one that led to the port's gates.
     */
    static void refuseAll(PortNumber port, RuleSet rules) {
        rules.add(
                Table.PORT,
                FlowPriority.FALLBACK,
                match().matchInPort(port),
                actions().writeMetadata(Metadata.REFUSED, Metadata.ALL),
                Table.PUNT);
        rules.add(
                Table.PUNT,
                FlowPriority.FALLBACK,
                match().matchInPort(port).matchMetadata(Metadata.REFUSED),
                actions().drop());
    }

    /** What one of the port's rules counts, if it is one of those above. */
    static Optional<Tally> tally(PortPlan plan, FlowRule rule) {
        int table = RuleOwnership.table(rule);
        Set<Criterion> match = rule.selector().criteria();
        if (table == Table.GATE.id() && rule.priority() == FlowPriority.LAST_RESORT.value()) {
            boolean untagged = match.contains(Criteria.matchVlanId(VlanId.NONE));
            return Optional.of(
                    Tally.refused(plan.port(), untagged ? VlanSet.NO_VLAN : Tally.SAMPLED_VLAN));
        }
        if (match.contains(Criteria.matchMetadata(Metadata.REFUSED))) {
            DropReason reason =
                    plan.disabled() ? DropReason.PORT_DISABLED : DropReason.NATIVE_ON_TRUNK;
            return Optional.of(Tally.dropped(plan.port(), VlanSet.NO_VLAN, reason));
        }
        return Optional.empty();
    }

    static Optional<Endpoint> sample(InboundPacket packet) {
        return packet.cookie()
                .filter(cookie -> (cookie & Metadata.PUNT_CLASS) == Metadata.REFUSED)
                .flatMap(cookie -> Samples.read(packet));
    }
}
