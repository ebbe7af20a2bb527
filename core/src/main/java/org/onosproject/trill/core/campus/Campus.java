package org.onosproject.trill.core.campus;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanUpdate;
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
    private final Components parts;

    private long nextSweep;

    /**
     * Starts from what an earlier campus stored, with the plan that it had.
     *
     * @param secret signs our Hellos and probes
     * @param stored the records and hints of all earlier {@link Effects}
     */
    public Campus(CampusConfig config, byte[] secret, Map<String, String> stored, long now) {
        this(config, secret, now);
        Snapshot snapshot = parts.serializer.read(stored);
        restore(snapshot);
        // The earlier campus has already logged the events that led to this state.
        parts.events.clear();
        parts.serializer.logDiscarded(parts.context);
        CampusCheckpoint.logClosedPorts(snapshot, parts.context);
    }

    private Campus(CampusConfig config, byte[] secret, long now) {
        this.secret = secret.clone();
        parts = new Components(config, secret, now, this::trace);
    }

    private void restore(Snapshot snapshot) {
        parts.rebinder.restore(snapshot);
        parts.inventory.served().restore(snapshot.served());
        parts.checkpoint.restore(snapshot);
    }

    /** Takes the effective configuration: the document, with the tenants folded into its ports. */
    public void configure(CampusConfig config, long now) {
        parts.context.advanceTo(now);
        parts.rebinder.configure(config);
    }

    /** Takes all the stored keys of IS-IS authentication. */
    public void setKeys(Collection<IsisKey> keys, long now) {
        parts.context.advanceTo(now);
        parts.context.setKeys(keys);
        parts.linkState.speaker().signAgain();
    }

    /**
     * Takes the speeds of a switch's ports, in megabits a second. The metrics of IS-IS follow from
     * them.
     */
    public void portSpeeds(DeviceId device, Map<PortNumber, Long> megabits, long now) {
        parts.context.advanceTo(now);
        parts.links.setSpeeds(device, megabits);
    }

    /**
     * Takes the ports of a switch on which BFD runs, and those that have carrier but are not live.
     */
    public void portLiveness(
            DeviceId device, Set<PortNumber> bfd, Set<PortNumber> notLive, long now) {
        withSwitch(device, now, rbridge -> parts.links.setLiveness(rbridge, bfd, notLive));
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
        parts.context.advanceTo(now);
        parts.rebinder.bind(device, portNames);
        parts.confirmations.newPorts.listed(device, allPorts.keySet());
        parts.inventory.connected(device, upPorts.keySet(), allPorts);
        parts.links.switchUp(device, speaksTrill, upPorts);
        parts.evaluator.reevaluate();
        parts.planner.setConnected(device, true);
        parts.planner.resend(device);
    }

    /** A switch has lost the controller. It may still be forwarding. */
    public void switchDown(DeviceId device, long now) {
        withSwitch(device, now, parts.links::switchDown);
        parts.planner.setConnected(device, false);
        parts.confirmations.unconfirmed.disconnected(device);
    }

    /**
     * A switch forwards by the entries of an earlier program until its turn to be reloaded. It is
     * not fenced for {@code fenceAfter} from now. One that is fenced already stays so.
     */
    public void switchAwaitsReload(DeviceId device, long now) {
        withSwitch(device, now, parts.links::postponeFence);
    }

    /** The operator has removed a switch from ONOS. */
    public void switchRemoved(DeviceId device, long now) {
        switchDown(device, now);
        withSwitch(device, now, parts.links::switchRemoved);
    }

    /** A switch that holds no rules has left the campus. Its cables become ordinary links. */
    public void switchLeft(DeviceId device, long now) {
        withSwitch(device, now, parts.links::forgetCablesTo);
        switchRemoved(device, now);
    }

    /**
     * A connected switch turns out to have lost its rules. Its ports listen before they open again.
     */
    public void switchRestarted(DeviceId device, long now) {
        withSwitch(device, now, parts.links::switchRestarted);
        withSwitch(device, now, parts.confirmations.newPorts::addPortsOf);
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
                    parts.confirmations.newPorts.listed(device, allPorts.keySet());
                    parts.inventory
                            .list(device, allPorts)
                            .forEach(parts.links.mismatches()::dismiss);
                    for (Port port : parts.rebinder.bind(device, portNames)) {
                        portUp(port.id(), allPorts.getOrDefault(port.number(), port.mac()), now);
                    }
                });
    }

    public void portUp(ConnectPoint port, MacAddress mac, long now) {
        parts.context.advanceTo(now);
        parts.inventory.changing(port, true);
        parts.links.portUp(port, mac);
    }

    public void portDown(ConnectPoint port, long now) {
        parts.context.advanceTo(now);
        parts.inventory.changing(port, false);
        parts.rbridges.port(port).ifPresent(parts.links::portDown);
    }

    /**
     * Whether a trunk is down at this port, or it is shut for a label mismatch, or is reported as
     * renamed.
     */
    public boolean canDismiss(ConnectPoint given) {
        return parts.bindings.findWithDeleted(given).stream()
                .anyMatch(
                        port ->
                                !parts.knownTrunks.downAt(port).isEmpty()
                                        || !parts.links.mismatches().at(port).isEmpty()
                                        || parts.inventory.served().canDismiss(port)
                                        || parts.numbered.isRenamed(port));
    }

    /**
     * The operator has said that the port no longer leads to the trunk, the LAN or the interface
     * that it did.
     */
    public void dismissTrunk(ConnectPoint given, long now) {
        parts.context.advanceTo(now);
        for (ConnectPoint port : parts.bindings.findWithDeleted(given)) {
            parts.links.mismatches().dismiss(port);
            parts.knownTrunks.dismiss(port);
            parts.inventory.served().dismiss(port);
            parts.numbered.dismiss(port);
        }
        parts.serializer.trunks(parts.knownTrunks.all());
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
                    parts.planner.confirmed(device, revision);
                    parts.confirmations.unconfirmed.confirmed(device, revision);
                    parts.links.confirmed(rbridge, revision);
                });
    }

    /** Whether the switch has refused rules, or their groups, which are being tried again. */
    public void setLacksRules(DeviceId device, boolean lacks) {
        parts.rbridges.get(device).ifPresent(rbridge -> rbridge.setLacksRules(lacks));
    }

    /** A switch has counted frames from a station that it knows. */
    public void stationActive(Label label, MacAddress mac, long now) {
        parts.context.advanceTo(now);
        parts.hosts.stations().find(label, mac).ifPresent(parts.hosts.stations()::refresh);
    }

    public void received(Punt punt, long now) {
        if (mirrors(now).receive(punt)) {
            return;
        }
        withSwitch(
                punt.port().deviceId(), now, rbridge -> parts.dispatcher.dispatch(rbridge, punt));
    }

    public void dropped(Drops drops, long now) {
        parts.context.advanceTo(now);
        parts.nativeSlowPath.drops().dropped(drops);
        parts.rbridges.port(drops.port()).ifPresent(port -> parts.suppression.dropped(port, drops));
        if (drops.traffic() == Drops.Traffic.CONTROL) {
            parts.rbridges.port(drops.port()).ifPresent(parts.links.controlFrames()::lost);
        }
    }

    /** Runs the timers. Call it about every {@link #TICK} milliseconds. */
    public void tick(long now) {
        parts.context.advanceTo(now);
        parts.links.tick();
        parts.planner.tick(now);
        parts.forwardingTests.tick();
        parts.dispatcher.tick();
        parts.confirmations.tick();
        parts.evaluator.floodLinkState();
        if (now >= nextSweep) {
            nextSweep = now + parts.context.probeInterval();
            parts.hosts.stations().tick();
            parts.hosts.snooping().tick();

            parts.meters.tick();
            parts.evaluator.sweepLinkState();
            parts.rebinder.forgetDeletedPorts();
        }
    }

    /** Evaluates the events so far, and returns all that must be stored, installed and sent. */
    public Effects flush(long now) {
        parts.context.advanceTo(now);
        parts.evaluator.reevaluate();
        boolean opensGates = parts.hosts.onVlansOpened();
        parts.hosts.publishGroups(opensGates);
        parts.mirrors.plan();
        parts.frames.addAll(parts.mirrors.copiesOf(parts.frames));
        List<PlanUpdate> updates = parts.planner.flush();
        parts.confirmations.flushed(updates);
        ImmutableEffects.Builder effects =
                ImmutableEffects.builder()
                        .updates(updates)
                        .opensGates(opensGates)
                        .frames(parts.frames)
                        .events(parts.events);
        parts.links.flushed(parts.planner::revision);
        parts.serializer.drainTo(effects);
        parts.frames.clear();
        parts.events.clear();

        return effects.build();
    }

    /** A switch's plan, as of the last flush. */
    public List<PlanEntry> plan(DeviceId device) {
        return parts.planner.entries(device);
    }

    /** The views of the current state. They are valid until the next event. */
    public Views views(long now) {
        parts.context.advanceTo(now);
        return parts.views;
    }

    /** The status, with the tenants' names, by label, in its messages. */
    public Status status(Map<Label, String> tenants, long now) {
        parts.context.advanceTo(now);
        return parts.health.status(tenants);
    }

    /** The problems of the status, however many there are, as of the last event. */
    public Iterable<Problem> problems(Map<Label, String> tenants) {
        return parts.health.problems(tenants);
    }

    /**
     * What the campus is still waiting for, as {@link Status#waitingFor} lists it. The list is
     * empty when the campus has converged. This costs much less than the whole status.
     */
    public List<String> waitingFor(long now) {
        parts.context.advanceTo(now);
        return parts.health.waitingFor();
    }

    /**
     * Tells whether the frames of a tenant, which has its label, get through. It is valid until the
     * next event.
     *
     * @param outside the problems that have been found outside the campus's core
     */
    public Function<Tenant, TenantHealth> healthCheck(List<Problem> outside, long now) {
        parts.context.advanceTo(now);
        return parts.health.ofTenants(outside);
    }

    public Oam oam() {
        return parts.oam;
    }

    /** The mirrors and the captures. */
    public Mirrors mirrors(long now) {
        parts.context.advanceTo(now);
        return parts.mirrors;
    }

    public CountedPorts counted() {
        return parts.counted();
    }

    public Confirmations confirmations() {
        return parts.confirmations;
    }

    /**
     * The latest LACPDU of each port that has an LACP partner. The campus sends these itself. While
     * it cannot, whichever node reaches the switch must repeat them, or the partner gives the port
     * up.
     */
    public List<PacketOut> lacpKeepalives() {
        return parts.dispatcher.lacpKeepalives();
    }

    /** What the wire adapter of a port must write into the probes that it receives. */
    public long adapterToken(ConnectPoint port) {
        return parts.links.controlFrames().adapterToken(parts.bindings.one("port", port));
    }

    /** An independent copy in the same state, on which a change can be tried. */
    public Campus fork(long now) {
        parts.context.advanceTo(now);
        Campus copy = new Campus(parts.bindings.effective(), secret, now);
        copy.restore(
                ImmutableSnapshot.copyOf(parts.checkpoint.snapshot())
                        .withNames(parts.names.records()));
        copy.parts.context.becomeDryRun();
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
     * Brings a copy from {@link #fork} to its steady state: every update is confirmed, and the
     * timers that it started itself have run out.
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

    /** Traces on a copy of the campus if the request supposes that ports are down. */
    private TraceView trace(TraceRequest request) {
        for (ConnectPoint port : request.down()) {
            if (!parts.inventory.exists(port) && parts.knownTrunks.downAt(port).isEmpty()) {
                throw new InvalidConfigException(
                        "down", TrillJson.text(port), "the campus has no such port");
            }
        }
        Campus traced = this;
        if (!request.down().isEmpty()) {
            long now = parts.context.now();
            traced = fork(now);
            for (ConnectPoint port : request.down()) {
                traced.portDown(port, now);
            }
            traced.confirmEverything(now);
            traced.parts.hosts.copyForeignFrom(parts.hosts);
            traced.confirmEverything(now);
        }
        return new Tracer(
                        parts.context.config(),
                        traced.parts.rbridges,
                        traced.parts.planner,
                        traced.parts.links.forwardingState(),
                        traced.parts.nativeSlowPath,
                        request)
                .run();
    }

    private void withSwitch(DeviceId device, long now, Consumer<RBridge> action) {
        parts.context.advanceTo(now);
        parts.rbridges.get(device).ifPresent(action);
    }
}
