package org.onosproject.trill.core.campus;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableMap.toImmutableMap;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Punt;

/**
 * The control plane of every RBridge: events and the time go in, and {@link #flush} says what must
 * be done. It reads no clock and starts no thread; one thread at a time may call it.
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
    private final Parts parts;

    private long nextSweep;

    /**
     * Starts from what an earlier campus stored, with the plan that it had.
     *
     * @param secret signs our Hellos and probes
     * @param stored the records and hints of all earlier {@link Effects}
     */
    public Campus(CampusConfig config, byte[] secret, Map<String, String> stored, long now) {
        this(config, secret, serializer -> serializer.read(stored), now);
    }

    private Campus(
            CampusConfig config,
            byte[] secret,
            Function<StateSerializer, Snapshot> origin,
            long now) {
        this.secret = secret.clone();
        this.context =
                new Context(
                        config,
                        now,
                        TICK,
                        (port, frame) -> frames.add(ImmutablePacketOut.of(port, frame)),
                        events::add);
        this.serializer = new StateSerializer();
        this.parts = new Parts(context, serializer, secret);
        restore(origin.apply(serializer));
    }

    private void restore(Snapshot snapshot) {
        parts.planner.configure(context.config());
        parts.links.checkpoint().restore(snapshot.rbridges(), snapshot.ports(), snapshot.foreign());
        snapshot.trunks().forEach(parts.knownTrunks::restore);
        snapshot.edges().forEach(parts.linkState::put);
        parts.forwardingTests.restore(snapshot.forwarding());
        reevaluate();
        parts.hosts.forgetOpened();
        for (StationRecord station : snapshot.stations()) {
            serializer.station(station.label(), station.mac(), Optional.empty());
            if (parts.plannerInput
                            .attachment(station.at())
                            .filter(at -> at.label().equals(station.label()))
                            .isPresent()
                    && parts.hosts.stations().learn(station.label(), station.mac(), station.at())
                            == StationTable.LearnResult.LEARNED) {
                serializer.unchanged(station);
                parts.rbridges.port(station.at().port()).ifPresent(Port::stationLearned);
            }
        }
        snapshot.groups().forEach(parts.hosts.snooping()::restore);
        events.clear();
    }

    /** Takes the effective configuration: the document, with the tenants folded into its ports. */
    public void configure(CampusConfig config, long now) {
        context.advanceTo(now);
        if (!config.equals(context.config())) {
            // Gates that earlier events have decided belong to the settings that were in force.
            reevaluate();
            context.setConfig(config);
            parts.planner.configure(config);
            parts.links.configure();
            parts.labelMoveGuard.configured();
            parts.hosts
                    .snooping()
                    .domains()
                    .keySet()
                    .forEach(domain -> parts.hosts.snooping().markChanged(domain.label()));
        }
    }

    /** A switch has connected, or has a new master. The next flush has its complete plan. */
    public void switchUp(
            DeviceId device,
            boolean speaksTrill,
            Map<PortNumber, MacAddress> upPorts,
            Map<PortNumber, MacAddress> allPorts,
            long now) {
        context.advanceTo(now);
        parts.inventory.connected(device, upPorts.keySet(), allPorts);
        parts.links.switchUp(device, speaksTrill, upPorts);
        reevaluate();
        parts.planner.setConnected(device, true);
        parts.planner.resend(device);
    }

    /** A switch has lost the controller. It may still be forwarding. */
    public void switchDown(DeviceId device, long now) {
        withSwitch(device, now, parts.links::switchDown);
        parts.planner.setConnected(device, false);
    }

    /** The operator has removed a switch from ONOS. */
    public void switchRemoved(DeviceId device, long now) {
        switchDown(device, now);
        withSwitch(device, now, parts.links::switchRemoved);
    }

    /**
     * A connected switch turns out to have lost its rules. Its ports listen before they open again.
     */
    public void switchRestarted(DeviceId device, long now) {
        withSwitch(device, now, parts.links::switchRestarted);
    }

    /** A port has been added to a switch or deleted from it. These are all its ports, up or not. */
    public void portsListed(DeviceId device, Map<PortNumber, MacAddress> allPorts, long now) {
        withSwitch(device, now, rbridge -> parts.inventory.list(device, allPorts));
    }

    public void portUp(ConnectPoint port, MacAddress mac, long now) {
        context.advanceTo(now);
        parts.inventory.changing(port, true);
        parts.links.portUp(port, mac);
    }

    public void portDown(ConnectPoint port, long now) {
        context.advanceTo(now);
        parts.inventory.changing(port, false);
        parts.rbridges.port(port).ifPresent(parts.links::portDown);
    }

    /** The operator has said that the trunk which is down at this port will not return. */
    public void dismissTrunk(ConnectPoint port, long now) {
        context.advanceTo(now);
        parts.knownTrunks.dismiss(port);
        serializer.trunks(parts.knownTrunks.all());
    }

    /**
     * The switch itself has acknowledged that nothing which its plan removed or replaced up to this
     * revision is still in it. Another gate may open on this word alone.
     */
    public void confirmed(DeviceId device, long revision, long now) {
        withSwitch(
                device,
                now,
                rbridge -> {
                    parts.planner.confirmed(device, revision);
                    parts.links.confirmed(rbridge, revision);
                });
    }

    /** Whether the switch has refused rules, or their groups, which are being tried again. */
    public void setLacksRules(DeviceId device, boolean lacks) {
        parts.rbridges.get(device).ifPresent(rbridge -> rbridge.setLacksRules(lacks));
    }

    /** A switch has counted frames from a station that it knows. */
    public void stationActive(Label label, MacAddress mac, long now) {
        context.advanceTo(now);
        parts.hosts.stations().find(label, mac).ifPresent(parts.hosts.stations()::refresh);
    }

    public void received(Punt punt, long now) {
        withSwitch(
                punt.port().deviceId(), now, rbridge -> parts.dispatcher.dispatch(rbridge, punt));
    }

    public void dropped(Drops drops, long now) {
        context.advanceTo(now);
        parts.nativeSlowPath.drops().dropped(drops);
    }

    /** Runs the timers. Call it about every {@link #TICK} milliseconds. */
    public void tick(long now) {
        context.advanceTo(now);
        parts.links.tick();
        parts.planner.tick(now);
        parts.forwardingTests.tick();
        if (now >= nextSweep) {
            nextSweep = now + context.probeInterval();
            parts.hosts.stations().tick();
            parts.hosts.snooping().tick();
            parts.lspOriginator.tick();
            sweepLinkState();
        }
    }

    /** LSPs are gathered between sweeps, since one can touch every labelled port of the campus. */
    private void sweepLinkState() {
        boolean changed = parts.linkState.sweep();
        if (changed) {
            serializer.edges(parts.linkState.all());
        }
        if (changed || parts.conflicts.isDraining()) {
            updateConflicts();
        }
    }

    /** Draws the conclusions from the events so far, and hands over all that is to be done. */
    public Effects flush(long now) {
        context.advanceTo(now);
        reevaluate();
        boolean opensGates = parts.hosts.onVlansOpened();
        parts.hosts.publishGroups(opensGates);
        ImmutableEffects.Builder effects =
                ImmutableEffects.builder()
                        .updates(parts.planner.flush())
                        .opensGates(opensGates)
                        .frames(frames)
                        .events(events);
        parts.links.flushed(parts.planner::revision);
        serializer.drainTo(effects);
        frames.clear();
        events.clear();

        return effects.build();
    }

    /**
     * Links and labels hold each other's gates, so they take turns until neither has more to say.
     */
    private void reevaluate() {
        if (parts.labelMoveGuard.update()) {
            markLabelledPorts();
        }
        if (parts.links.hasDirtyPorts()) {
            updateConflicts();
        }
        do {
            publish(parts.links.evaluate());
        } while (parts.links.hasDirtyPorts());
    }

    private void updateConflicts() {
        if (parts.conflicts.update()) {
            markLabelledPorts();
        }
    }

    /** The ports whose gates a label's fate can open or shut. */
    private void markLabelledPorts() {
        parts.rbridges
                .ports()
                .filter(
                        port ->
                                !port.config().labels().isEmpty()
                                        || port.rbridge().config().singleTag()
                                        || !port.gates().open().equals(port.gates().appointed()))
                .forEach(parts.links::markDirty);
    }

    private void publish(Set<Port> touched) {
        if (parts.links.takeTopologyChange()) {
            parts.plannerInput.updateTopology();
            parts.knownTrunks.update();
            parts.inventory.prune();
            serializer.rbridges(parts.rbridges.all());
            serializer.trunks(parts.knownTrunks.all());
        }
        for (Port port : touched) {
            parts.plannerInput.updatePort(port, parts.hosts);
            serializer.port(port.id(), parts.rbridges.port(port.id()));
        }
        parts.links.takePortsToFlush().forEach(parts.hosts::flushMacs);
        if (!touched.isEmpty()) {
            parts.hosts.placeStaticStations();
            updateConflicts();
        }
    }

    /** A switch's plan, as of the last flush. */
    public List<PlanEntry> plan(DeviceId device) {
        return parts.planner.entries(device);
    }

    /** Good until the next event. */
    public CampusViews views(long now) {
        context.advanceTo(now);
        return new Views(parts, request -> trace(request, now));
    }

    /** The status, with the tenants' names, by label, in its messages. */
    public Status status(Map<Label, String> tenants, long now) {
        context.advanceTo(now);
        return new Health(parts, tenants).status();
    }

    /**
     * Whether the frames of these tenants, which have their labels, get through.
     *
     * @param outside the problems that have been found outside the campus's core
     */
    public Map<String, TenantHealth> health(
            Collection<Tenant> tenants, List<Problem> outside, long now) {
        context.advanceTo(now);
        List<Problem> problems = new ArrayList<>(outside);
        problems.addAll(new Health(parts, Map.of()).problems());
        TenantCheck check = new TenantCheck(parts, problems);
        return tenants.stream().collect(toImmutableMap(Tenant::name, check::health));
    }

    /** What the wire adapter of a port must write into the probes that it receives. */
    public long adapterToken(ConnectPoint port) {
        return parts.links.controlFrames().adapterToken(port);
    }

    /** An independent twin in the same state, on which a change can be tried. */
    public Campus fork(long now) {
        context.advanceTo(now);
        Campus copy = new Campus(context.config(), secret, unused -> parts.snapshot(), now);
        copy.context.becomeDryRun();
        copy.parts.links.checkpoint().copyTimersFrom(parts.rbridges);
        for (RBridge rbridge : parts.rbridges.all()) {
            if (rbridge.isConnected() && !rbridge.isStalled()) {
                Map<PortNumber, MacAddress> up = new HashMap<>();
                rbridge.ports().stream()
                        .filter(Port::isUp)
                        .forEach(port -> up.put(port.number(), port.mac()));
                copy.parts.links.switchUp(rbridge.device(), rbridge.speaksTrill(), up);
            }
        }
        copy.confirmEverything(now);
        return copy;
    }

    /**
     * Takes a twin to where it would come to rest: every update confirmed, every wait of its own
     * over.
     */
    public void settle(long now) {
        confirmEverything(now);
        parts.links.checkpoint().skipWaiting();
        confirmEverything(now);
    }

    private void confirmEverything(long now) {
        boolean moved;
        do {
            moved = !flush(now).updates().isEmpty();
            for (RBridge rbridge : parts.rbridges.all()) {
                if (rbridge.isConnected()) {
                    confirmed(rbridge.device(), parts.planner.revision(rbridge.device()), now);
                }
            }
        } while (moved || parts.links.hasDirtyPorts());
    }

    private TraceView trace(TraceRequest request, long now) {
        if (request.down().isEmpty()) {
            return new Tracer(parts, request).run();
        }
        Campus copy = fork(now);
        for (ConnectPoint port : request.down()) {
            checkArgument(
                    parts.rbridges.port(port).isPresent(),
                    "the campus has no port %s that is up",
                    port);
            copy.portDown(port, now);
        }
        copy.confirmEverything(now);
        return new Tracer(copy.parts, request).run();
    }

    private void withSwitch(DeviceId device, long now, Consumer<RBridge> action) {
        context.advanceTo(now);
        parts.rbridges.get(device).ifPresent(action);
    }
}
