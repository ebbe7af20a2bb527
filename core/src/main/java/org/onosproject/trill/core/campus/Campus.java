package org.onosproject.trill.core.campus;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.link.ControlFrameHandler;
import org.onosproject.trill.core.link.Links;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.KnownTrunks;
import org.onosproject.trill.core.lsdb.LabelMoveGuard;
import org.onosproject.trill.core.lsdb.LinkStateDatabase;
import org.onosproject.trill.core.lsdb.SingleTagConflicts;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Punt;

/**
 * The control plane of every RBridge, and the only entry to the core. Events and the time go in,
 * and {@link #flush} returns what must be done. It reads no clock and starts no thread. Only one
 * thread at a time may call it.
 *
 * <p>Times are milliseconds since 1970, and never go back.
 */
public final class Campus {
    /** How often {@link #tick} must be called, in milliseconds. */
    public static final long TICK = 50;

    private final byte[] secret;
    private final List<PacketOut> frames = new ArrayList<>();
    private final List<EventView> events = new ArrayList<>();
    private final Context context;
    private final StateSerializer serializer;
    private final RBridges rbridges;
    private final Links links;
    private final KnownTrunks knownTrunks;
    private final PortInventory inventory;
    private final PortNames names;
    private final PortBindings bindings;
    private final NumberedPorts numbered;
    private final LabelMoveGuard labelMoveGuard;
    private final EndpointMeters meters;
    private final HostTracker hosts;
    private final LspOriginator lspOriginator;
    private final NativeSlowPath nativeSlowPath;
    private final ForwardingTests forwardingTests;
    private final Evaluator evaluator;
    private final Rebinder rebinder;
    private final Health health;
    private final Confirmations confirmations;
    private final Planner planner = new Planner();
    private final PacketInDispatcher dispatcher;
    private final CampusCheckpoint checkpoint;
    private final Views views;

    private long nextSweep;

    /**
     * Starts from what an earlier campus stored, with the plan that it had.
     *
     * @param secret signs our Hellos and probes
     * @param stored the records and hints of all earlier {@link Effects}
     */
    public Campus(CampusConfig config, byte[] secret, Map<String, String> stored, long now) {
        this(config, secret, now);
        Snapshot snapshot = serializer.read(stored);
        restore(snapshot);
        // The earlier campus has already logged the events that led to this state.
        events.clear();
        serializer.logDiscarded(context);
        CampusCheckpoint.logClosedPorts(snapshot, context);
    }

    /** Builds an empty campus, and gives each component those that it uses. */
    private Campus(CampusConfig config, byte[] secret, long now) {
        this.secret = secret.clone();
        this.context =
                new Context(
                        config,
                        now,
                        TICK,
                        (port, frame) -> frames.add(ImmutablePacketOut.of(port, frame)),
                        events::add);
        serializer = new StateSerializer();
        names = new PortNames(serializer);
        bindings = new PortBindings(names, config);
        numbered = new NumberedPorts(names, bindings, serializer);
        planner.configure(config);
        rbridges = new RBridges(context);
        Fencing fencing = new Fencing(context);
        LinkStateDatabase linkState = new LinkStateDatabase(context, rbridges);
        SingleTagConflicts conflicts =
                new SingleTagConflicts(context, rbridges, fencing, linkState::singleTagEdges);
        labelMoveGuard = new LabelMoveGuard(rbridges, fencing);
        links =
                new Links(
                        context,
                        rbridges,
                        fencing,
                        List.of(new FormerSelectors(names), conflicts, labelMoveGuard),
                        secret);
        ForwardingStateController forwardingState = links.forwardingState();
        ControlFrameHandler controlFrames = links.controlFrames();
        knownTrunks = new KnownTrunks(context, rbridges);
        inventory = new PortInventory(context, rbridges);

        meters = new EndpointMeters(context, links::markDirty);
        PlannerInput plannerInput =
                new PlannerInput(context, rbridges, forwardingState, planner, meters);
        hosts = new HostTracker(context, rbridges, planner, serializer);
        lspOriginator =
                new LspOriginator(context, rbridges, controlFrames, planner, hosts.snooping());
        nativeSlowPath =
                new NativeSlowPath(context, rbridges, controlFrames, planner, plannerInput, hosts);
        forwardingTests =
                new ForwardingTests(
                        context, rbridges, controlFrames, planner, plannerInput, serializer);
        dispatcher =
                new PacketInDispatcher(
                        context,
                        rbridges,
                        controlFrames,
                        linkState,
                        nativeSlowPath,
                        forwardingTests,
                        new TrillSlowPath(context, rbridges, planner, nativeSlowPath),
                        meters);
        evaluator =
                new Evaluator(
                        rbridges,
                        links,
                        knownTrunks,
                        inventory,
                        labelMoveGuard,
                        linkState,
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

        rebinder =
                new Rebinder(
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
        RBridgeViews rbridgeViews = new RBridgeViews(rbridges, fencing, forwardingTests);
        confirmations = createConfirmations(rbridgeViews, conflicts);
        health = createHealth(conflicts);
        views = createViews(rbridgeViews, conflicts);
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
                        new GuardProblems(context, rbridges, links.mismatches()));
        return new Health(
                context,
                rbridges,
                planner,
                inventory,
                bindings,
                numbered,
                forwardingState,
                hosts.stations(),
                convergence,
                problemFinder,
                confirmations.unconfirmed);
    }

    private Views createViews(RBridgeViews rbridgeViews, SingleTagConflicts conflicts) {
        return new Views(
                health,
                new NamedViews(names, bindings),
                rbridgeViews,
                new LinkViews(
                        context, rbridges, inventory, knownTrunks, links.forwardingState(), hosts),
                new LabelViews(context, rbridges, planner, hosts),
                new WireViews(context, rbridges, planner),
                planner,
                conflicts,
                lspOriginator,
                this::trace);
    }

    private void restore(Snapshot snapshot) {
        rebinder.restore(snapshot);
        checkpoint.restore(snapshot);
    }

    /** Takes the effective configuration: the document, with the tenants folded into its ports. */
    public void configure(CampusConfig config, long now) {
        context.advanceTo(now);
        rebinder.configure(config);
    }

    private void setConfig(CampusConfig config) {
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

    /**
     * A switch has connected, or has a new master. The next flush has its complete plan.
     *
     * @param portNames the name of each of all the ports, or {@link PortSelector#NO_NAME}
     */
    public void switchUp(
            DeviceId device,
            boolean speaksTrill,
            Map<PortNumber, MacAddress> upPorts,
            Map<PortNumber, MacAddress> allPorts,
            Map<PortNumber, String> portNames,
            long now) {
        context.advanceTo(now);
        rebinder.bind(device, portNames);
        confirmations.newPorts.listed(device, allPorts.keySet());
        inventory.connected(device, upPorts.keySet(), allPorts);
        links.switchUp(device, speaksTrill, upPorts);
        evaluator.reevaluate();
        planner.setConnected(device, true);
        planner.resend(device);
    }

    /** A switch has lost the controller. It may still be forwarding. */
    public void switchDown(DeviceId device, long now) {
        withSwitch(device, now, links::switchDown);
        planner.setConnected(device, false);
        confirmations.unconfirmed.disconnected(device);
    }

    /** The operator has removed a switch from ONOS. */
    public void switchRemoved(DeviceId device, long now) {
        switchDown(device, now);
        withSwitch(device, now, links::switchRemoved);
    }

    /** A switch that holds no rules has left the campus. Its cables become ordinary links. */
    public void switchLeft(DeviceId device, long now) {
        withSwitch(device, now, links::forgetCablesTo);
        switchRemoved(device, now);
    }

    /**
     * A connected switch turns out to have lost its rules. Its ports listen before they open again.
     */
    public void switchRestarted(DeviceId device, long now) {
        withSwitch(device, now, links::switchRestarted);
        withSwitch(device, now, confirmations.newPorts::addPortsOf);
    }

    /**
     * A port has been added to a switch, deleted from it or renamed. These are all its ports, up or
     * not. Call it after {@link #portDown} for the ports that have gone, and before {@link #portUp}
     * for the new ones.
     */
    public void portsListed(
            DeviceId device,
            Map<PortNumber, MacAddress> allPorts,
            Map<PortNumber, String> portNames,
            long now) {
        withSwitch(
                device,
                now,
                rbridge -> {
                    confirmations.newPorts.listed(device, allPorts.keySet());
                    inventory.list(device, allPorts).forEach(links.mismatches()::dismiss);
                    for (Port port : rebinder.bind(device, portNames)) {
                        portUp(port.id(), allPorts.getOrDefault(port.number(), port.mac()), now);
                    }
                });
    }

    public void portUp(ConnectPoint port, MacAddress mac, long now) {
        context.advanceTo(now);
        inventory.changing(port, true);
        links.portUp(port, mac);
    }

    public void portDown(ConnectPoint port, long now) {
        context.advanceTo(now);
        inventory.changing(port, false);
        rbridges.port(port).ifPresent(links::portDown);
    }

    /**
     * Whether a trunk is down at this port, or it is shut for a label mismatch, or is reported as
     * renamed.
     */
    public boolean canDismiss(ConnectPoint given) {
        return bindings.findWithDeleted(given).stream()
                .anyMatch(
                        port ->
                                !knownTrunks.downAt(port).isEmpty()
                                        || !links.mismatches().at(port).isEmpty()
                                        || numbered.isRenamed(port));
    }

    /**
     * The operator has said that the port no longer leads to the trunk, the LAN or the interface
     * that it did.
     */
    public void dismissTrunk(ConnectPoint given, long now) {
        context.advanceTo(now);
        for (ConnectPoint port : bindings.findWithDeleted(given)) {
            links.mismatches().dismiss(port);
            knownTrunks.dismiss(port);
            numbered.dismiss(port);
        }
        serializer.trunks(knownTrunks.all());
    }

    /**
     * A switch has confirmed that it no longer holds anything that its plan removed or replaced up
     * to this revision. A VLAN that it has blocked may then be unblocked on another switch.
     */
    public void confirmed(DeviceId device, long revision, long now) {
        withSwitch(
                device,
                now,
                rbridge -> {
                    planner.confirmed(device, revision);
                    confirmations.unconfirmed.confirmed(device, revision);
                    links.confirmed(rbridge, revision);
                });
    }

    /** Whether the switch has refused rules, or their groups, which are being tried again. */
    public void setLacksRules(DeviceId device, boolean lacks) {
        rbridges.get(device).ifPresent(rbridge -> rbridge.setLacksRules(lacks));
    }

    /** A switch has counted frames from a station that it knows. */
    public void stationActive(Label label, MacAddress mac, long now) {
        context.advanceTo(now);
        hosts.stations().find(label, mac).ifPresent(hosts.stations()::refresh);
    }

    public void received(Punt punt, long now) {
        withSwitch(punt.port().deviceId(), now, rbridge -> dispatcher.dispatch(rbridge, punt));
    }

    public void dropped(Drops drops, long now) {
        context.advanceTo(now);
        nativeSlowPath.drops().dropped(drops);
    }

    /** Runs the timers. Call it about every {@link #TICK} milliseconds. */
    public void tick(long now) {
        context.advanceTo(now);
        links.tick();
        planner.tick(now);
        forwardingTests.tick();
        dispatcher.tick();
        confirmations.tick();
        if (now >= nextSweep) {
            nextSweep = now + context.probeInterval();
            hosts.stations().tick();
            hosts.snooping().tick();
            lspOriginator.tick();
            meters.tick();
            evaluator.sweepLinkState();
            rebinder.forgetDeletedPorts();
        }
    }

    /** Evaluates the events so far, and returns all that must be stored, installed and sent. */
    public Effects flush(long now) {
        context.advanceTo(now);
        evaluator.reevaluate();
        boolean opensGates = hosts.onVlansOpened();
        hosts.publishGroups(opensGates);
        List<PlanUpdate> updates = planner.flush();
        confirmations.flushed(updates);
        ImmutableEffects.Builder effects =
                ImmutableEffects.builder()
                        .updates(updates)
                        .opensGates(opensGates)
                        .frames(frames)
                        .events(events);
        links.flushed(planner::revision);
        serializer.drainTo(effects);
        frames.clear();
        events.clear();

        return effects.build();
    }

    /** A switch's plan, as of the last flush. */
    public List<PlanEntry> plan(DeviceId device) {
        return planner.entries(device);
    }

    /** The views of the current state. They are valid until the next event. */
    public Views views(long now) {
        context.advanceTo(now);
        return views;
    }

    /** The status, with the tenants' names, by label, in its messages. */
    public Status status(Map<Label, String> tenants, long now) {
        context.advanceTo(now);
        return health.status(tenants);
    }

    /**
     * What the campus is still waiting for, as {@link Status#waitingFor} lists it. The list is
     * empty when the campus has converged. This costs much less than the whole status.
     */
    public List<String> waitingFor(long now) {
        context.advanceTo(now);
        return health.waitingFor();
    }

    /**
     * Tells whether the frames of a tenant, which has its label, get through. It is valid until the
     * next event.
     *
     * @param outside the problems that have been found outside the campus's core
     */
    public Function<Tenant, TenantHealth> healthCheck(List<Problem> outside, long now) {
        context.advanceTo(now);
        return health.ofTenants(outside);
    }

    public Confirmations confirmations() {
        return confirmations;
    }

    /**
     * The latest LACPDU of each port that has an LACP partner. The campus sends these itself. While
     * it cannot, whichever node reaches the switch must repeat them, or the partner gives the port
     * up.
     */
    public List<PacketOut> lacpKeepalives() {
        return dispatcher.lacpKeepalives();
    }

    /** What the wire adapter of a port must write into the probes that it receives. */
    public long adapterToken(ConnectPoint port) {
        return links.controlFrames().adapterToken(bindings.one("port", port));
    }

    /** An independent copy in the same state, on which a change can be tried. */
    public Campus fork(long now) {
        context.advanceTo(now);
        Campus copy = new Campus(bindings.effective(), secret, now);
        copy.restore(ImmutableSnapshot.copyOf(checkpoint.snapshot()).withNames(names.records()));
        copy.context.becomeDryRun();
        copy.links.checkpoint().copyTimersFrom(rbridges);
        for (RBridge rbridge : rbridges.all()) {
            if (rbridge.isConnected() && !rbridge.isStalled()) {
                Map<PortNumber, MacAddress> up = new HashMap<>();
                rbridge.ports().stream()
                        .filter(Port::isUp)
                        .forEach(port -> up.put(port.number(), port.mac()));
                copy.links.switchUp(rbridge.device(), rbridge.speaksTrill(), up);
            }
        }
        copy.confirmEverything(now);
        return copy;
    }

    /**
     * Brings a copy from {@link #fork} to its steady state: every update is confirmed, and the
     * timers that it started itself have run out.
     */
    public void settle(long now) {
        confirmEverything(now);
        links.checkpoint().skipWaiting();
        confirmEverything(now);
    }

    private void confirmEverything(long now) {
        boolean moved;
        do {
            moved = !flush(now).updates().isEmpty();
            for (RBridge rbridge : rbridges.all()) {
                if (rbridge.isConnected()) {
                    confirmed(rbridge.device(), planner.revision(rbridge.device()), now);
                }
            }
        } while (moved || links.hasDirtyPorts());
    }

    /** Traces on a copy of the campus if the request supposes that ports are down. */
    private TraceView trace(TraceRequest request) {
        for (ConnectPoint port : request.down()) {
            if (!inventory.exists(port) && knownTrunks.downAt(port).isEmpty()) {
                throw new InvalidConfigException(
                        "down", TrillJson.text(port), "the campus has no such port");
            }
        }
        Campus traced = this;
        if (!request.down().isEmpty()) {
            long now = context.now();
            traced = fork(now);
            for (ConnectPoint port : request.down()) {
                traced.portDown(port, now);
            }
            traced.confirmEverything(now);
        }
        return new Tracer(
                        context.config(),
                        traced.rbridges,
                        traced.planner,
                        traced.links.forwardingState(),
                        traced.nativeSlowPath,
                        request)
                .run();
    }

    private void withSwitch(DeviceId device, long now, Consumer<RBridge> action) {
        context.advanceTo(now);
        rbridges.get(device).ifPresent(action);
    }
}
