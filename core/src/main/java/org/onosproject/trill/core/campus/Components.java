package org.onosproject.trill.core.campus;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.link.ControlFrameHandler;
import org.onosproject.trill.core.link.Links;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.liveness.Signer;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.KnownTrunks;
import org.onosproject.trill.core.lsdb.LabelMoveGuard;
import org.onosproject.trill.core.lsdb.SingleTagConflicts;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Planner;

/** Builds the components of an empty {@link Campus}, and gives each those that it uses. */
final class Components {
    final List<PacketOut> frames = new ArrayList<>();
    final List<EventView> events = new ArrayList<>();
    final Context context;
    final StateSerializer serializer;
    final RBridges rbridges;
    final Links links;
    final KnownTrunks knownTrunks;
    final PortInventory inventory;
    final PortNames names;
    final PortBindings bindings;
    final NumberedPorts numbered;
    final LabelMoveGuard labelMoveGuard;
    final EndpointMeters meters;
    final HostTracker hosts;
    final LinkState linkState;
    final LspOriginator lspOriginator;
    final NativeSlowPath nativeSlowPath;
    final ForwardingTests forwardingTests;
    final Evaluator evaluator;
    final Rebinder rebinder;
    final Health health;
    final Mirrors mirrors;
    final Confirmations confirmations;
    final Planner planner = new Planner();
    final PacketInDispatcher dispatcher;
    final CampusCheckpoint checkpoint;
    final Views views;
    final Oam oam;
    final ArpSuppression suppression;

    Components(
            CampusConfig config,
            byte[] secret,
            long now,
            Function<TraceRequest, TraceView> tracer) {
        this.context =
                new Context(
                        config,
                        now,
                        Campus.TICK,
                        (port, frame) -> frames.add(ImmutablePacketOut.of(port, frame)),
                        events::add);
        serializer = new StateSerializer();
        names = new PortNames(serializer);
        bindings = new PortBindings(names, config);
        numbered = new NumberedPorts(names, bindings, serializer);
        planner.configure(config);
        rbridges = new RBridges(context);
        Fencing fencing = new Fencing(context);
        linkState = new LinkState(context, rbridges, planner, serializer);
        SingleTagConflicts conflicts =
                new SingleTagConflicts(context, rbridges, fencing, linkState.edges()::vlans);
        labelMoveGuard = new LabelMoveGuard(rbridges, fencing);
        links =
                new Links(
                        context,
                        rbridges,
                        fencing,
                        List.of(
                                new FormerSelectors(names),
                                conflicts,
                                linkState.allocatedLabels(),
                                labelMoveGuard),
                        secret);
        ForwardingStateController forwardingState = links.forwardingState();
        ControlFrameHandler controlFrames = links.controlFrames();
        knownTrunks = new KnownTrunks(context, rbridges);
        inventory = new PortInventory(context, rbridges);

        meters = new EndpointMeters(context, links::markDirty);
        SuppressedGates gates =
                new SuppressedGates(context, rbridges, planner, frames::add, links::markDirty);
        PlannerInput plannerInput =
                new PlannerInput(
                        context, rbridges, forwardingState, planner, meters, linkState, gates);
        hosts = new HostTracker(context, rbridges, planner, serializer);
        lspOriginator = new LspOriginator(context, linkState, hosts);
        nativeSlowPath =
                new NativeSlowPath(context, rbridges, controlFrames, planner, plannerInput, hosts);
        forwardingTests =
                new ForwardingTests(
                        context, rbridges, controlFrames, planner, plannerInput, serializer);
        oam = createOam(secret, tracer);
        evaluator =
                new Evaluator(
                        rbridges,
                        links,
                        knownTrunks,
                        inventory,
                        labelMoveGuard,
                        linkState,
                        lspOriginator,
                        conflicts,
                        plannerInput,
                        hosts,
                        serializer);
        checkpoint =
                new CampusCheckpoint(
                        rbridges,
                        links.checkpoint(),
                        knownTrunks,
                        links.mismatches(),
                        linkState,
                        forwardingTests,
                        plannerInput,
                        hosts,
                        evaluator,
                        serializer);

        rebinder = createRebinder();
        RBridgeViews rbridgeViews = new RBridgeViews(rbridges, fencing, forwardingTests);
        confirmations = createConfirmations(rbridgeViews, conflicts);
        suppression = createSuppression(plannerInput, gates);
        dispatcher = createDispatcher();
        mirrors = createMirrors(secret);
        health = createHealth(conflicts);
        views = createViews(rbridgeViews, conflicts, tracer);
    }

    CountedPorts counted() {
        return new CountedPorts(
                rbridges,
                inventory,
                names,
                new NamedViews(names, bindings),
                knownTrunks,
                links.forwardingState(),
                planner,
                nativeSlowPath.drops().counts());
    }

    private Oam createOam(byte[] secret, Function<TraceRequest, TraceView> tracer) {
        Signer signer = new Signer(context, secret);
        return new Oam(
                context,
                rbridges,
                planner,
                names,
                bindings,
                hosts,
                signer,
                frames::add,
                tracer,
                (device, revision) ->
                        confirmations.unconfirmed.settledAt(device, revision) <= context.now());
    }

    private ArpSuppression createSuppression(PlannerInput input, SuppressedGates gates) {
        AddressTables tables =
                new AddressTables(
                        context,
                        rbridges,
                        planner,
                        hosts.stations(),
                        gates,
                        confirmations.unconfirmed);
        return new ArpSuppression(
                context, rbridges, planner, input, nativeSlowPath, gates, tables, frames::add);
    }

    private PacketInDispatcher createDispatcher() {
        return new PacketInDispatcher(
                context,
                rbridges,
                links.controlFrames(),
                linkState.speaker(),
                nativeSlowPath,
                forwardingTests,
                new TrillSlowPath(context, rbridges, planner, nativeSlowPath),
                meters,
                oam.sessions,
                suppression);
    }

    private Rebinder createRebinder() {
        return new Rebinder(
                context,
                rbridges,
                links,
                knownTrunks,
                inventory,
                meters,
                evaluator,
                names,
                bindings,
                numbered,
                this::setConfig);
    }

    private Confirmations createConfirmations(
            RBridgeViews rbridgeViews, SingleTagConflicts conflicts) {
        return new Confirmations(
                context,
                rbridges,
                planner,
                inventory,
                names,
                bindings,
                links.forwardingState(),
                conflicts,
                labelMoveGuard,
                rbridgeViews);
    }

    private Mirrors createMirrors(byte[] secret) {
        MirrorPorts ports = new MirrorPorts(context, rbridges, bindings, inventory);
        return new Mirrors(context, ports, names, planner, confirmations.unconfirmed, secret);
    }

    private Health createHealth(SingleTagConflicts conflicts) {
        ForwardingStateController forwardingState = links.forwardingState();
        Convergence convergence = new Convergence(context, rbridges, forwardingState, planner);
        ProblemFinder problemFinder =
                new ProblemFinder(
                        context,
                        rbridges,
                        planner,
                        knownTrunks,
                        inventory,
                        convergence,
                        forwardingTests,
                        conflicts,
                        hosts.stations(),
                        nativeSlowPath.drops(),
                        new GuardProblems(context, rbridges, links.mismatches()),
                        new PeerProblems(context, rbridges, planner, inventory, linkState));
        return new Health(
                context,
                rbridges,
                planner,
                inventory,
                bindings,
                numbered,
                forwardingState,
                hosts,
                convergence,
                problemFinder,
                confirmations.unconfirmed,
                mirrors);
    }

    private Views createViews(
            RBridgeViews rbridgeViews,
            SingleTagConflicts conflicts,
            Function<TraceRequest, TraceView> tracer) {
        return new Views(
                health,
                new NamedViews(names, bindings),
                rbridgeViews,
                new LinkViews(
                        context, rbridges, inventory, knownTrunks, links.forwardingState(), hosts),
                new LabelViews(context, rbridges, planner, hosts),
                new WireViews(rbridges, planner),
                planner,
                conflicts,
                new IsIsViews(context, rbridges, planner, linkState, lspOriginator),
                suppression.views,
                tracer);
    }

    private void setConfig(CampusConfig config) {
        if (!config.isisKey().equals(context.config().isisKey())) {
            linkState.speaker().signAgain();
        }
        context.setConfig(config);
        planner.configure(config);
        links.configure();
        meters.configure();
        labelMoveGuard.configured();
        hosts.snooping()
                .domains()
                .keySet()
                .forEach(domain -> hosts.snooping().markChanged(domain.label()));
    }
}
