package org.onosproject.trill.core.campus;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.fdb.GroupsRecord;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.LinkCheckpoint;
import org.onosproject.trill.core.link.PortRecord;
import org.onosproject.trill.core.link.guard.LabelMismatches;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.KnownTrunks;

/** Takes a {@link Snapshot} of a campus, and restores a new campus from one. */
final class CampusCheckpoint {
    private final RBridges rbridges;
    private final LinkCheckpoint linkCheckpoint;
    private final KnownTrunks knownTrunks;
    private final LabelMismatches mismatches;
    private final LinkState linkState;
    private final ForwardingTests forwardingTests;
    private final PlannerInput plannerInput;
    private final HostTracker hosts;
    private final Evaluator evaluator;
    private final StateSerializer serializer;

    CampusCheckpoint(
            RBridges rbridges,
            LinkCheckpoint linkCheckpoint,
            KnownTrunks knownTrunks,
            LabelMismatches mismatches,
            LinkState linkState,
            ForwardingTests forwardingTests,
            PlannerInput plannerInput,
            HostTracker hosts,
            Evaluator evaluator,
            StateSerializer serializer) {
        this.rbridges = rbridges;
        this.linkCheckpoint = linkCheckpoint;
        this.knownTrunks = knownTrunks;
        this.mismatches = mismatches;
        this.linkState = linkState;
        this.forwardingTests = forwardingTests;
        this.plannerInput = plannerInput;
        this.hosts = hosts;
        this.evaluator = evaluator;
        this.serializer = serializer;
    }

    Snapshot snapshot() {
        ImmutableSnapshot.Builder snapshot =
                ImmutableSnapshot.builder()
                        .edges(linkState.edges().inForce())
                        .lsps(linkState.records())
                        .trunks(knownTrunks.all());
        snapshot.forwarding(forwardingTests.records()).mismatches(mismatches.all());
        rbridges.all().forEach(rbridge -> snapshot.addRbridges(LinkCheckpoint.record(rbridge)));
        rbridges.ports()
                .forEach(
                        port -> {
                            snapshot.addPorts(LinkCheckpoint.record(port));
                            LinkCheckpoint.foreignRecord(port).ifPresent(snapshot::addForeign);
                        });
        hosts.stations().all().stream()
                .filter(each -> !each.isConfigured() && !each.isDamped() && !each.isForeign())
                .forEach(each -> snapshot.addStations(StationRecord.of(each)));
        hosts.snooping()
                .domains()
                .keySet()
                .forEach(domain -> hosts.snooping().record(domain).ifPresent(snapshot::addGroups));
        return snapshot.build();
    }

    /**
     * Hints are stored late, so one may name a port or an endpoint that has gone. It is discarded.
     */
    void restore(Snapshot snapshot) {
        linkCheckpoint.restore(snapshot.rbridges(), snapshot.ports(), snapshot.foreign());
        snapshot.foreign().stream()
                .filter(record -> rbridges.port(record.port()).isEmpty())
                .forEach(
                        record ->
                                serializer.discard(
                                        StateSerializer.key(record), noPort(record.port())));
        snapshot.trunks().forEach(knownTrunks::restore);
        mismatches.restore(snapshot.mismatches());
        linkState.restore(snapshot.lsps(), snapshot.edges());
        evaluator.sweepLinkState();
        forwardingTests.restore(snapshot.forwarding());
        // Stations and listeners need their endpoints, which exist only after an evaluation.
        evaluator.reevaluate();
        hosts.forgetOpened();
        snapshot.stations().forEach(this::restoreStation);
        snapshot.groups().forEach(this::restoreGroups);
    }

    /**
     * Logs what the tenants' ports had open under an earlier leader and may have no longer. The
     * first release left VLAN 1 on those ports, and let them become trunks.
     */
    static void logClosedPorts(Snapshot snapshot, Context context) {
        for (PortRecord record : snapshot.ports()) {
            PortConfig port = context.config().port(record.port());
            VlanSet closed = record.appointed().minus(port.vlans());
            boolean trunkClosed = record.cablePeer() != null && !port.mayBeTrunk();
            if (!port.endpoints().isEmpty() && (trunkClosed || !closed.isEmpty())) {
                context.log(
                        EventView.Kind.CONFIG,
                        "closed",
                        TrillJson.text(record.port()),
                        trunkClosed
                                ? "is closed as a trunk, because tenants use it. To keep the trunk, set its \"mode\""
                                : "is closed for VLAN "
                                        + closed
                                        + ", because only tenants use it. To keep that VLAN, list it in the port's \"vlans\"");
            }
        }
    }

    private void restoreStation(StationRecord station) {
        if (!isAttached(station.at(), station.label())) {
            serializer.discard(
                    StateSerializer.key(station), notAttached(station.at(), station.label()));
        } else if (hosts.restore(station) == StationTable.LearnResult.LEARNED) {
            serializer.unchanged(station);
            rbridges.port(station.at().port()).ifPresent(Port::stationLearned);
        } else {
            // A static station has the address now, or the port's limit is lower than it was.
            serializer.station(station.label(), station.mac(), Optional.empty());
        }
    }

    private void restoreGroups(GroupsRecord groups) {
        Label label = groups.scope().label();
        Stream.concat(
                        Stream.of(groups.routers(), groups.unheard()),
                        groups.listeners().values().stream())
                .flatMap(List::stream)
                .filter(at -> !isAttached(at, label))
                .findFirst()
                .ifPresentOrElse(
                        at ->
                                serializer.discard(
                                        StateSerializer.key(groups), notAttached(at, label)),
                        () -> hosts.snooping().restore(groups));
    }

    private boolean isAttached(Endpoint at, Label label) {
        return plannerInput.attachment(at).filter(each -> each.label().equals(label)).isPresent();
    }

    private static String noPort(ConnectPoint port) {
        return "the campus has no port " + TrillJson.text(port);
    }

    private static String notAttached(Endpoint at, Label label) {
        return "VLAN " + at.vlan() + " of " + TrillJson.text(at.port()) + " is not in " + label;
    }
}
