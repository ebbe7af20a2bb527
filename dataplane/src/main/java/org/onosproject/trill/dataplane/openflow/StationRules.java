package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.StationDemand;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/**
 * Sends the frames for a known address to one port, RBridge or aggregation, in place of a flood.
 */
final class StationRules {
    private StationRules() {}

    /** The mark brings the frame to {@link Table#LEARN} once it has been flooded. */
    static void translate(StationDemand demand, RuleSet rules) {
        rules.add(
                Table.SEND,
                FlowPriority.USUAL,
                encapsulated()
                        .matchMetadata(Metadata.of(demand.label()))
                        .matchEthDstMasked(MacAddress.ZERO, PortRules.GROUP_BIT),
                actions().setTunnelId(Mark.UNKNOWN_SOURCE),
                Table.ENDPOINT_STORM);
    }

    static void translate(Station station, RuleSet rules) {
        if (station.flooded()) {
            rules.add(
                    Table.SEND,
                    FlowPriority.SPECIFIC,
                    encapsulated()
                            .matchMetadata(Metadata.of(station.label()))
                            .matchEthDst(station.mac()),
                    actions(),
                    Table.ENDPOINT_STORM);
            return;
        }
        if (station.egressPort().isPresent()) {
            local(station, station.egressPort().get(), rules);
            return;
        }
        Long lag = station.lag();
        if (lag != null) {
            aggregated(station, lag, rules);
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
        knownOn(egress.port(), station, rules);
        rules.add(
                Table.LOCAL_STATION,
                FlowPriority.USUAL,
                match().matchMetadata(Metadata.of(station.label())).matchEthDst(station.mac()),
                actions(),
                Table.DELIVER);
        DeliveryRules.toStation(station.label(), station.mac(), egress, rules);
    }

    /**
     * The rule in {@link Table#BRANCH} matches no frame on a tree. Such a frame reaches every
     * member's switch, so it stays a flood, which only one of them sends to the bond.
     */
    private static void aggregated(Station station, long lag, RuleSet rules) {
        station.members().forEach(member -> knownOn(member, station, rules));
        Label label = station.label();
        for (Table table : List.of(Table.SEND, Table.BRANCH)) {
            rules.add(
                    table,
                    FlowPriority.SPECIFIC,
                    encapsulated().matchMetadata(Metadata.of(label)).matchEthDst(station.mac()),
                    actions().writeMetadata(Metadata.aggregation(label, lag), Metadata.ALL),
                    Table.AGGREGATION);
        }
    }

    private static void knownOn(PortNumber port, Station station, RuleSet rules) {
        rules.countsActivity(
                rules.add(
                        Table.SOURCE,
                        FlowPriority.USUAL,
                        match().matchInPort(port)
                                .matchMetadata(Metadata.of(station.label()))
                                .matchEthSrc(station.mac()),
                        actions().setTunnelId(Mark.KNOWN_SOURCE),
                        Table.LOCAL_STATION));
    }
}
