package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.link.LinkCheckpoint;
import org.onosproject.trill.core.link.Links;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.liveness.Renaming;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.KnownTrunks;
import org.onosproject.trill.core.lsdb.LabelMoveGuard;
import org.onosproject.trill.core.lsdb.LinkStateDatabase;
import org.onosproject.trill.core.lsdb.SingleTagConflicts;
import org.onosproject.trill.core.plan.Planner;

/** The parts of a campus, wired together. Only this package sees them all. */
final class Parts {
    final Context context;
    final RBridges rbridges;
    final Fencing fencing;
    final LinkStateDatabase linkState;
    final SingleTagConflicts conflicts;
    final LabelMoveGuard labelMoveGuard;
    final Links links;
    final KnownTrunks knownTrunks;
    final PortInventory inventory;
    final Planner planner = new Planner();
    final PlannerInput plannerInput;
    final HostTracker hosts;
    final LspOriginator lspOriginator;
    final NativeSlowPath nativeSlowPath;
    final ForwardingTests forwardingTests;
    final PacketInDispatcher dispatcher;

    Parts(Context context, StateSerializer serializer, byte[] secret) {
        this.context = context;
        rbridges = new RBridges(context);
        fencing = new Fencing(context);
        linkState = new LinkStateDatabase(context, rbridges);
        conflicts = new SingleTagConflicts(context, rbridges, fencing, linkState::singleTagEdges);
        labelMoveGuard = new LabelMoveGuard(rbridges, fencing);
        Renaming renaming = new Renaming(context, rbridges);
        List<BlockingRule> rules = List.of(renaming, conflicts, labelMoveGuard);
        links =
                new Links(
                        context,
                        rbridges,
                        fencing,
                        renaming,
                        port ->
                                rules.stream()
                                        .flatMap(rule -> rule.blockReasons(port).stream())
                                        .collect(toImmutableList()),
                        secret);
        knownTrunks = new KnownTrunks(context, rbridges);
        inventory = new PortInventory(context, rbridges);
        plannerInput = new PlannerInput(context, rbridges, links.forwardingState(), planner);
        hosts = new HostTracker(context, rbridges, planner, serializer);
        lspOriginator =
                new LspOriginator(
                        context, rbridges, links.controlFrames(), planner, hosts.snooping());
        nativeSlowPath =
                new NativeSlowPath(
                        context, rbridges, links.controlFrames(), planner, plannerInput, hosts);
        forwardingTests =
                new ForwardingTests(
                        context,
                        rbridges,
                        links.controlFrames(),
                        planner,
                        plannerInput,
                        serializer);
        dispatcher =
                new PacketInDispatcher(
                        context,
                        rbridges,
                        links.controlFrames(),
                        linkState,
                        nativeSlowPath,
                        forwardingTests,
                        new TrillSlowPath(context, rbridges, planner, nativeSlowPath));
    }

    Snapshot snapshot() {
        ImmutableSnapshot.Builder snapshot =
                ImmutableSnapshot.builder().edges(linkState.all()).trunks(knownTrunks.all());
        snapshot.forwarding(forwardingTests.records());
        rbridges.all().forEach(rbridge -> snapshot.addRbridges(LinkCheckpoint.record(rbridge)));
        rbridges.ports()
                .forEach(
                        port -> {
                            snapshot.addPorts(LinkCheckpoint.record(port));
                            LinkCheckpoint.foreignRecord(port).ifPresent(snapshot::addForeign);
                        });
        hosts.stations().all().stream()
                .filter(each -> !each.isConfigured() && !each.isDamped())
                .forEach(each -> snapshot.addStations(StationRecord.of(each)));
        hosts.snooping()
                .domains()
                .keySet()
                .forEach(domain -> hosts.snooping().record(domain).ifPresent(snapshot::addGroups));
        return snapshot.build();
    }
}
