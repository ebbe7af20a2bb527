package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.carriage;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import java.util.Optional;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Station;

/** Sends frames for a known address one way only. */
final class StationRules {
    private StationRules() {}

    static void translate(Station station, RuleSet rules) {
        if (station.outlet().isPresent()) {
            local(station, station.outlet().get(), rules);
            return;
        }
        Label label = station.label();
        rules.add(
                Table.SEND,
                FlowPriority.SPECIFIC,
                carriage().matchMetadata(Metadata.of(label)).matchEthDst(station.mac()),
                actions()
                        .setVlanId(vid(label.high()))
                        .setMpls(MplsEncapsulation.unicast(station.rbridge(), label.isFine())),
                Table.INGRESS_ROUTE);
    }

    private static void local(Station station, EgressPort outlet, RuleSet rules) {
        long label = Metadata.of(station.label());
        rules.countsActivity(
                rules.add(
                        Table.SOURCE,
                        FlowPriority.USUAL,
                        match().matchInPort(outlet.port())
                                .matchMetadata(label)
                                .matchEthSrc(station.mac()),
                        actions().setTunnelId(RegisterMark.KNOWN_SOURCE),
                        Table.LOCAL_STATION));
        rules.add(
                Table.LOCAL_STATION,
                FlowPriority.USUAL,
                match().matchMetadata(label).matchEthDst(station.mac()),
                actions(),
                Table.DELIVER);
        EgressRules.deliver(station.label(), Optional.of(station.mac()), List.of(outlet), rules);
    }
}
