package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;

import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.packet.RemoteSource;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;

/**
 * Learns the stations behind foreign RBridges from the frames that the switch has egressed (RFC
 * 6325 section 4.8.1). The controller gets a {@link RemoteSource} for a source that is not known
 * behind the frame's ingress nickname.
 */
final class RemoteLearningRules {
    private RemoteLearningRules() {}

    static void translate(Flood flood, RuleSet rules) {
        if (!learns(flood)) {
            return;
        }
        PuntClass kind = PuntClass.REMOTE_LEARNING;
        Label label = flood.label();
        for (Nickname ingress : flood.foreignMembers()) {
            EgressRules.markIngress(label, ingress, rules);
            rules.add(
                    Table.DELIVERED,
                    FlowPriority.USUAL,
                    match().matchTunnelId(Mark.ingressedBy(ingress)),
                    actions(),
                    Table.LEARN);
            rules.add(
                    Table.LEARN,
                    FlowPriority.ABOVE_USUAL,
                    frames(label, ingress),
                    kind.punt(actions().setEthDst(RemoteSource.destination(label, ingress))));
        }
    }

    static void translate(Station station, RuleSet rules) {
        if (station.foreign()) {
            rules.countsActivity(
                    rules.add(
                            Table.LEARN,
                            FlowPriority.SPECIFIC,
                            frames(station.label(), station.rbridge()).matchEthSrc(station.mac()),
                            actions().drop()));
        }
    }

    /** Appends the instructions that pass on a delivered frame which has lost its mark. */
    static TrafficTreatment.Builder learn(
            Label label, Nickname ingress, TrafficTreatment.Builder actions) {
        return actions.setTunnelId(Mark.ingressedBy(ingress))
                .writeMetadata(Metadata.of(label), Metadata.ALL)
                .transition(Table.LEARN.id());
    }

    private static boolean learns(Flood flood) {
        return flood.served() && flood.group().isEmpty() && !flood.foreignMembers().isEmpty();
    }

    private static TrafficSelector.Builder frames(Label label, Nickname ingress) {
        return match().matchMetadata(Metadata.of(label)).matchTunnelId(Mark.ingressedBy(ingress));
    }
}
