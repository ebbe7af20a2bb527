package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import java.util.Optional;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/** Sends the frames for a known address to one port or one RBridge, in place of a flood. */
final class StationRules {
    private StationRules() {}

    static void translate(Station station, RuleSet rules) {
        if (station.egressPort().isPresent()) {
            local(station, station.egressPort().get(), rules);
            return;
        }
        Label label = station.label();
        rules.add(
                Table.SEND,
                FlowPriority.SPECIFIC,
                encapsulated().matchMetadata(Metadata.of(label)).matchEthDst(station.mac()),
                actions()
                        .setVlanId(vid(label.high()))
                        .setMpls(MplsLabels.unicast(station.rbridge(), label.isFine())),
                Table.INGRESS_ROUTE);
    }

    private static void local(Station station, EgressPort egress, RuleSet rules) {
        long label = Metadata.of(station.label());
        rules.countsActivity(
                rules.add(
                        Table.SOURCE,
                        FlowPriority.USUAL,
                        match().matchInPort(egress.port())
                                .matchMetadata(label)
                                .matchEthSrc(station.mac()),
                        actions().setTunnelId(Mark.KNOWN_SOURCE),
                        Table.LOCAL_STATION));
        rules.add(
                Table.LOCAL_STATION,
                FlowPriority.USUAL,
                match().matchMetadata(label).matchEthDst(station.mac()),
                actions(),
                Table.DELIVER);
        EgressRules.deliver(station.label(), Optional.of(station.mac()), List.of(egress), rules);
    }
}
