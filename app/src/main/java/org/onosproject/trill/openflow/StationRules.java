package org.onosproject.trill.openflow;

import static org.onosproject.trill.openflow.RuleSet.actions;
import static org.onosproject.trill.openflow.RuleSet.carriage;
import static org.onosproject.trill.openflow.RuleSet.match;
import static org.onosproject.trill.openflow.RuleSet.vid;

import java.util.List;
import java.util.Optional;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.plan.Outlet;
import org.onosproject.trill.plan.Station;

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
                Rank.SPECIFIC,
                carriage().matchMetadata(Metadata.of(label)).matchEthDst(station.mac()),
                actions()
                        .setVlanId(vid(label.high()))
                        .setMpls(Carriage.unicast(station.rbridge(), label.isFine())),
                Table.INGRESS_ROUTE);
    }

    private static void local(Station station, Outlet outlet, RuleSet rules) {
        long label = Metadata.of(station.label());
        rules.countsActivity(
                rules.add(
                        Table.SOURCE,
                        Rank.USUAL,
                        match().matchInPort(outlet.port())
                                .matchMetadata(label)
                                .matchEthSrc(station.mac()),
                        actions().setTunnelId(Note.KNOWN_SOURCE),
                        Table.LOCAL_STATION));
        rules.add(
                Table.LOCAL_STATION,
                Rank.USUAL,
                match().matchMetadata(label).matchEthDst(station.mac()),
                actions(),
                Table.DELIVER);
        EgressRules.deliver(station.label(), Optional.of(station.mac()), List.of(outlet), rules);
    }
}
