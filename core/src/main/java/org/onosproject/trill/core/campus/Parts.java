package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.link.Context;
import org.onosproject.trill.core.link.Fencing;
import org.onosproject.trill.core.link.Gatekeeper;
import org.onosproject.trill.core.link.KnownTrunks;
import org.onosproject.trill.core.link.LinkMemory;
import org.onosproject.trill.core.link.Links;
import org.onosproject.trill.core.link.RBridges;
import org.onosproject.trill.core.link.Renaming;
import org.onosproject.trill.core.lsdb.LinkStateDatabase;
import org.onosproject.trill.core.lsdb.Remapping;
import org.onosproject.trill.core.lsdb.SingleTagConflicts;
import org.onosproject.trill.core.plan.Planner;

/** The parts of a campus, wired together. Only this package sees them all. */
final class Parts {
    final Context context;
    final RBridges rbridges;
    final Fencing fencing;
    final LinkStateDatabase linkState;
    final SingleTagConflicts conflicts;
    final Remapping remapping;
    final Links links;
    final KnownTrunks knownTrunks;
    final PortInventory inventory;
    final Planner planner = new Planner();
    final PlanFeed feed;
    final Residents residents;
    final Announcer announcer;
    final NativePath nativePath;
    final ForwardingTests forwardingTests;
    final Punts punts;

    Parts(Context context, Recorder recorder, byte[] secret) {
        this.context = context;
        rbridges = new RBridges(context);
        fencing = new Fencing(context);
        linkState = new LinkStateDatabase(context, rbridges);
        conflicts = new SingleTagConflicts(context, rbridges, fencing, linkState::singleTagEdges);
        remapping = new Remapping(rbridges, fencing);
        Renaming renaming = new Renaming(context, rbridges);
        List<Gatekeeper.Veto> vetoes = List.of(renaming, conflicts, remapping);
        links =
                new Links(
                        context,
                        rbridges,
                        fencing,
                        renaming,
                        port ->
                                vetoes.stream()
                                        .flatMap(veto -> veto.holds(port).stream())
                                        .collect(toImmutableList()),
                        secret);
        knownTrunks = new KnownTrunks(context, rbridges);
        inventory = new PortInventory(context, rbridges);
        feed = new PlanFeed(context, rbridges, links.gatekeeper(), planner);
        residents = new Residents(context, rbridges, planner, recorder);
        announcer =
                new Announcer(
                        context, rbridges, links.controlPlane(), planner, residents.snooping());
        nativePath =
                new NativePath(context, rbridges, links.controlPlane(), planner, feed, residents);
        forwardingTests =
                new ForwardingTests(
                        context, rbridges, links.controlPlane(), planner, feed, recorder);
        punts =
                new Punts(
                        context,
                        rbridges,
                        links.controlPlane(),
                        linkState,
                        nativePath,
                        forwardingTests,
                        new TrillDataPath(context, rbridges, planner, nativePath));
    }

    Snapshot snapshot() {
        ImmutableSnapshot.Builder snapshot =
                ImmutableSnapshot.builder().edges(linkState.all()).trunks(knownTrunks.all());
        snapshot.forwarding(forwardingTests.records());
        rbridges.all().forEach(rbridge -> snapshot.addRbridges(LinkMemory.record(rbridge)));
        rbridges.ports()
                .forEach(
                        port -> {
                            snapshot.addPorts(LinkMemory.record(port));
                            LinkMemory.foreignRecord(port).ifPresent(snapshot::addForeign);
                        });
        residents.stations().all().stream()
                .filter(each -> !each.isConfigured() && !each.isDamped())
                .forEach(each -> snapshot.addStations(StationRecord.of(each)));
        residents
                .snooping()
                .scopes()
                .keySet()
                .forEach(
                        scope -> residents.snooping().record(scope).ifPresent(snapshot::addGroups));
        return snapshot.build();
    }
}
