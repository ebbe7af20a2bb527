package org.onosproject.trill.core.link;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.drb.DrbElection;
import org.onosproject.trill.core.link.drb.LinkDiscovery;
import org.onosproject.trill.core.link.forwarder.Appointer;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.forwarder.Inhibition;
import org.onosproject.trill.core.link.guard.Guards;
import org.onosproject.trill.core.link.guard.LabelMismatches;
import org.onosproject.trill.core.link.lag.Lags;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.liveness.Renaming;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.LanIds;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortIds;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.PeerAdmission;
import org.onosproject.trill.core.link.trunk.TrunkAdmission;
import org.onosproject.trill.core.packet.SystemId;

/**
 * Runs the link-level protocols for the whole campus. Each event updates the model and marks ports
 * dirty. {@link #evaluate} then recomputes the links of those ports, always in the same order.
 */
public final class Links {
    private final Context context;
    private final DirtyPorts dirtyPorts = new DirtyPorts();
    private final RBridges rbridges;
    private final Inhibition inhibition;
    private final Guards guards;
    private final Lags lags;
    private final AdjacencyAging aging;
    private final DrbElection election;
    private final LinkDiscovery discovery;
    private final Fencing fencing;
    private final Renaming renaming;
    private final TrunkAdmission trunks;
    private final PeerAdmission peers;
    private final Appointer appointer;
    private final ForwardingStateController forwardingState;
    private final ControlFrameHandler controlFrames;
    private final Map<DeviceId, Map<PortNumber, Long>> speedsOfNewSwitches = new HashMap<>();
    private boolean topologyChanged = true;

    /** The configuration that {@link #configure} last applied. */
    private CampusConfig configured;

    public Links(
            Context context,
            RBridges rbridges,
            Fencing fencing,
            List<BlockingRule> rules,
            byte[] secret) {
        this.context = context;
        this.rbridges = rbridges;
        this.fencing = fencing;
        this.configured = context.config();
        this.renaming = new Renaming(context, rbridges);
        this.inhibition = new Inhibition(context, dirtyPorts);
        this.guards = new Guards(context, rbridges, dirtyPorts);
        this.lags = new Lags(context, rbridges, dirtyPorts, fencing);
        this.aging = new AdjacencyAging(context, dirtyPorts);
        this.election = new DrbElection(context);
        this.discovery = new LinkDiscovery(dirtyPorts, election);
        this.trunks = new TrunkAdmission(context);
        this.peers = new PeerAdmission(context);
        this.appointer = new Appointer(context, fencing);
        this.forwardingState =
                new ForwardingStateController(
                        context,
                        fencing,
                        ImmutableList.<BlockingRule>builder()
                                .add(renaming)
                                .addAll(guards.rules())
                                .addAll(rules)
                                .add(lags)
                                .build());
        this.controlFrames =
                new ControlFrameHandler(
                        context, rbridges, dirtyPorts, inhibition, appointer, guards, secret);
    }

    public ControlFrameHandler controlFrames() {
        return controlFrames;
    }

    public ForwardingStateController forwardingState() {
        return forwardingState;
    }

    public LabelMismatches mismatches() {
        return guards.mismatches();
    }

    /** Saves and restores the state. */
    public LinkCheckpoint checkpoint() {
        return new LinkCheckpoint(
                context, rbridges, dirtyPorts, inhibition, guards, lags.checkpoint());
    }

    /**
     * Applies the context's new configuration. If only ports differ, it evaluates only their
     * switches.
     */
    public void configure() {
        Optional<Set<DeviceId>> affected = context.config().switchesChangedSince(configured);
        configured = context.config();
        for (RBridge rbridge : rbridges.all()) {
            if (affected.map(some -> some.contains(rbridge.device())).orElse(true)
                    || !rbridge.formerNames().isEmpty()) {
                rbridge.ports().forEach(dirtyPorts::mark);
            }
        }
        rbridges.applyConfiguredNicknames();
        appointer.configure();
        guards.configure();
        rbridges.all().forEach(renaming::configure);
        topologyChanged = true;
        Map<Port, PortConfig> changed = new LinkedHashMap<>();
        rbridges.ports()
                .forEach(
                        port -> {
                            PortConfig next = context.config().port(port.id());
                            if (!next.equals(port.config())) {
                                dirtyPorts.mark(port);
                                inhibition.reconfigured(port, next);
                                changed.put(port, next);
                            }
                        });
        changed.forEach(Port::reconfigure);
    }

    public void switchUp(
            DeviceId device, boolean speaksTrill, Map<PortNumber, MacAddress> upPorts) {
        RBridge rbridge = rbridges.get(device).orElse(null);
        RBridgeRecord known = rbridge == null ? null : LinkCheckpoint.record(rbridge);
        if (rbridge == null) {
            rbridge = rbridges.create(device);
            Optional.ofNullable(speedsOfNewSwitches.remove(device)).ifPresent(rbridge::setSpeeds);
            renaming.arrived(rbridge, upPorts);
        }
        rbridge.setSpeaksTrill(speaksTrill);
        rbridge.connect();
        // After a change of leader every switch connects, and none of them is new.
        topologyChanged |= !LinkCheckpoint.record(rbridge).equals(known);
        context.log(
                EventView.Kind.RBRIDGE,
                "connected",
                device,
                "connected, with nickname " + rbridge.nickname());
        for (Port port : rbridge.ports()) {
            // A port that stopped answering may have been unplugged and plugged in elsewhere.
            if (!upPorts.containsKey(port.number()) || port.liveness().isSilent()) {
                port.goDown();
            }
            port.helloSchedule().trigger();
            dirtyPorts.mark(port);
        }
        upPorts.entrySet().stream()
                .sorted(PortIds.smallNumbersFirst(Map.Entry::getKey))
                .forEachOrdered(
                        port -> portUp(new ConnectPoint(device, port.getKey()), port.getValue()));
        updateSynchronized(rbridge);
    }

    public void switchDown(RBridge rbridge) {
        if (rbridge.isConnected()) {
            if (!rbridge.isStalled()) {
                rbridge.ports()
                        .forEach(
                                port -> port.heardBy().forEach(each -> each.echo().restartTimer()));
            }
            rbridge.disconnect();
            context.log(EventView.Kind.RBRIDGE, "lost", rbridge, "lost the controller");
            updateSynchronized(rbridge);
        }
    }

    /** Its echoes are timed as before, so it is still replaced if it dies. */
    public void postponeFence(RBridge rbridge) {
        rbridge.ports()
                .forEach(port -> port.heardBy().forEach(each -> each.echo().postponeFence()));
    }

    /**
     * Marks a switch as removed. It is forgotten once no other port depends on what it may still
     * forward.
     */
    public void switchRemoved(RBridge rbridge) {
        switchDown(rbridge);
        rbridge.markRemoved();
    }

    public void forgetCablesTo(RBridge rbridge) {
        for (Port port : rbridges.ports().collect(toImmutableList())) {
            Port peer = port.trunk().cablePeer();
            if (peer != null && peer.rbridge() == rbridge) {
                port.trunk().setCable(null, false);
                dirtyPorts.mark(port);
            }
        }
    }

    /** Rule 1: after a reboot each port starts afresh. */
    public void switchRestarted(RBridge rbridge) {
        rbridge.ports().stream()
                .filter(Port::isUp)
                .forEach(
                        port -> {
                            port.comeUp(port.mac());
                            dirtyPorts.mark(port);
                        });
    }

    public void portUp(ConnectPoint id, MacAddress mac) {
        RBridge rbridge = rbridges.get(id.deviceId()).filter(RBridge::isConnected).orElse(null);
        if (rbridge == null || (id.port().isLogical() && !id.port().equals(PortNumber.LOCAL))) {
            return;
        }
        if (rbridges.port(id).isEmpty() && !rbridge.hasRoomForPort()) {
            context.log(
                    EventView.Kind.LIMIT,
                    "refused",
                    TrillJson.text(id),
                    "stays shut: its switch has used every Port ID");
            return;
        }
        Port port = rbridges.port(id).orElseGet(() -> rbridge.addPort(id.port(), mac));
        if (!port.isUp() || !port.mac().equals(mac)) {
            port.comeUp(mac);
            dirtyPorts.mark(port);
        }
    }

    public void portDown(Port port) {
        port.goDown();
        dirtyPorts.mark(port);
    }

    public void confirmed(RBridge rbridge, long revision) {
        rbridge.confirmed(revision);
        if (rbridge.settle()) {
            collectAcks(rbridge);
        }
        for (Port port : rbridge.ports()) {
            // The successor of a port that is down does not wait for the settle time.
            dirtyPorts.markIf(!port.isUp() && !port.gates().closing().isEmpty(), port);
        }
        rbridge.ports().stream().filter(Port::isOpening).forEach(controlFrames::sendIfDue);
        lags.tick();
    }

    /** Notes that every decision so far is now in the switches' plans, at these revisions. */
    public void flushed(ToLongFunction<DeviceId> revisions) {
        for (RBridge rbridge : rbridges.takeAwaitingFlush()) {
            rbridge.flushed(revisions.applyAsLong(rbridge.device()));
            collectAcks(rbridge);
        }
    }

    private void collectAcks(RBridge rbridge) {
        updateSynchronized(rbridge);
        for (Port port : rbridge.ports()) {
            dirtyPorts.markIf(port.gates().collectAcks(), port);
            dirtyPorts.markIf(port.trunk().collectAck(), port);
            dirtyPorts.markIf(port.peering().collectAck(), port);
            dirtyPorts.markIf(port.member().collectAcks(), port);
            dirtyPorts.markIf(port.collectInstallation(), port);
        }
    }

    private void updateSynchronized(RBridge rbridge) {
        if (rbridge.updateSynchronized()) {
            for (Port port : rbridge.ports()) {
                port.heardBy().forEach(each -> each.echo().startWatching());
                dirtyPorts.mark(port);
            }
        }
    }

    /** The switch need not have connected yet. */
    public void setSpeeds(DeviceId device, Map<PortNumber, Long> megabits) {
        RBridge rbridge = rbridges.get(device).orElse(null);
        if (rbridge == null) {
            speedsOfNewSwitches.put(device, megabits);
        } else if (!megabits.equals(rbridge.speeds())) {
            topologyChanged |=
                    rbridge.ports().stream()
                            .filter(Port::carriesTrill)
                            .map(Port::number)
                            .anyMatch(
                                    number ->
                                            !Objects.equals(
                                                    megabits.get(number),
                                                    rbridge.speeds().get(number)));
            rbridge.setSpeeds(megabits);
            rbridge.ports().stream().filter(Port::carriesTrill).forEach(dirtyPorts::mark);
        }
    }

    /** Takes the ports on which BFD runs, and those that have carrier but are not live. */
    public void setLiveness(RBridge rbridge, Set<PortNumber> bfd, Set<PortNumber> notLive) {
        for (PortNumber number :
                Sets.union(
                        Sets.symmetricDifference(bfd, rbridge.bfdPorts()),
                        Sets.symmetricDifference(notLive, rbridge.notLivePorts()))) {
            Port port = rbridge.port(number.toLong());
            if (port != null) {
                dirtyPorts.mark(port);
                // The two ends of a failed cable are links of their own.
                Optional.ofNullable(port.trunk().cablePeer())
                        .filter(Port::isUp)
                        .ifPresent(dirtyPorts::mark);
            }
        }
        rbridge.setLiveness(bfd, notLive);
    }

    /** Ends all peering for a reason, or with none allows it again. */
    public void withdrawPeering(@Nullable String why) {
        if (peers.withdraw(why)) {
            topologyChanged = true;
            rbridges.ports().filter(port -> port.config().peering()).forEach(dirtyPorts::mark);
        }
    }

    /** The foreign RBridges that routes lead to. */
    public void setRouted(Set<SystemId> routed) {
        guards.unheardForwarders().setRouted(routed);
    }

    /**
     * Takes the nicknames that foreign LSPs have. An RBridge whose configured nickname is not among
     * them gets that back.
     */
    public void setForeignNicknames(Set<Nickname> held) {
        rbridges.setForeignNicknames(held);
        for (RBridge rbridge : rbridges.all()) {
            if (rbridge.lostNickname() != null && !held.contains(rbridge.lostNickname())) {
                rbridge.setLostNickname(null);
                rbridges.applyConfiguredNicknames();
                renamed(rbridge, "has its configured nickname, " + rbridge.nickname() + ", again");
            }
        }
    }

    /**
     * Gives an RBridge another nickname, because a foreign one holds its own with a higher
     * priority.
     */
    public void yieldNickname(RBridge rbridge, SystemId to) {
        Nickname lost = rbridge.nickname();
        rbridges.replaceNickname(rbridge);
        renamed(
                rbridge,
                "has lost nickname " + lost + " to " + to + ", and is now " + rbridge.nickname());
    }

    private void renamed(RBridge rbridge, String message) {
        context.log(EventView.Kind.ISIS, "nickname-changed", rbridge, message);
        topologyChanged = true;
        for (Port port : rbridge.ports()) {
            // A foreign DRB appoints by nickname.
            port.externalNeighbors().revoke();
            port.helloSchedule().trigger();
            dirtyPorts.mark(port);
        }
    }

    public void markDirty(Port port) {
        dirtyPorts.mark(port);
    }

    public void tick() {
        boolean probing = controlFrames.tick();
        if (probing) {
            guards.tick();
        }
        lags.tick();
        for (RBridge rbridge : List.copyOf(rbridges.all())) {
            if (rbridge.settle()) {
                collectAcks(rbridge);
            }
            updateSynchronized(rbridge);
            for (Port port : rbridge.ports()) {
                dirtyPorts.markIf(port.timers().expire(), port);
                if (probing) {
                    dirtyPorts.markIf(port.guard().expire(), port);
                    aging.age(port);
                    dirtyPorts.markIf(peers.isStale(port), port);
                }
            }
            renaming.withdrawSuccessor(rbridge)
                    .ifPresent(
                            other -> {
                                topologyChanged = true;
                                Iterables.concat(rbridge.ports(), other.ports())
                                        .forEach(dirtyPorts::mark);
                            });
            if (rbridge.isRemoved()) {
                forgetIfSafe(rbridge);
            }
        }
    }

    private void forgetIfSafe(RBridge rbridge) {
        boolean safe =
                fencing.isFenced(rbridge)
                        && rbridge.ports().stream().allMatch(Links::hasLeftItsLink);
        if (safe) {
            for (Port port : rbridge.ports()) {
                portDown(port);
                isolate(port);
                lags.remove(port);
            }
            rbridges.remove(rbridge);
            topologyChanged = true;
            RBridge successor = rbridge.successor();
            context.log(
                    EventView.Kind.RBRIDGE,
                    "forgotten",
                    rbridge,
                    successor == null ? "forgotten" : "forgotten: it is now " + successor);
        }
    }

    private static boolean hasLeftItsLink(Port port) {
        return port.neighbours().stream().allMatch(other -> other.rbridge().isRemoved())
                || port.liveness().isSilent()
                || Renaming.isReplaced(port);
    }

    /** Whether {@link #evaluate} has anything to do. */
    public boolean hasDirtyPorts() {
        return !dirtyPorts.isEmpty();
    }

    /** Evaluates every link that has a dirty port, and returns the ports of those links. */
    public Set<Port> evaluate() {
        Set<Port> touched = new LinkedHashSet<>();
        // Appointments depend on which RBridges have trunks, so all trunks are decided first.
        while (!dirtyPorts.isEmpty()) {
            discovery.regroup();
            for (Link link : dirtyPorts.takeLinks()) {
                guards.update(link);
                fencing.observe(link);
                election.run(link);
                if (LanIds.update(link) && link.ports().stream().anyMatch(Port::carriesTrill)) {
                    topologyChanged = true;
                }
                lags.regroup(link);
                guards.elected(link);
                trunks.update(link).forEach(this::trunkChanged);
                peers.update(link).forEach(this::trunkChanged);
                guards.admitted(link);
                touched.addAll(link.ports());
            }
        }
        for (Link link : touched.stream().map(Port::link).collect(toImmutableSet())) {
            lags.select(link);
            appointer.appoint(link);
            forwardingState.update(link);
            lags.assign(link);
        }
        for (Port port : touched) {
            controlFrames.sendIfDue(port);
            retireIfDown(port);
        }
        return touched;
    }

    private void trunkChanged(Port end) {
        topologyChanged = true;
        end.rbridge().ports().stream()
                .filter(
                        port ->
                                port.facesStations()
                                        && (port.link().isShared()
                                                || port.member().lag().isPresent()))
                .forEach(dirtyPorts::mark);
    }

    private void retireIfDown(Port port) {
        if (port.isUp() || !port.gates().mayBeOpen().isEmpty()) {
            return;
        }
        if (port.neighbours().isEmpty()) {
            port.rbridge().remove(port);
            lags.remove(port);
        } else if (!context.draftTiming() || !port.facesStations()) {
            isolate(port);
        }
    }

    private void isolate(Port port) {
        List.copyOf(port.hears()).forEach(dirtyPorts::forget);
        List.copyOf(port.heardBy()).forEach(dirtyPorts::forget);
    }

    /** Whether an RBridge or a trunk has come, gone or changed since the last call. */
    public boolean takeTopologyChange() {
        boolean changed = topologyChanged;
        topologyChanged = false;
        return changed;
    }

    /**
     * The VLANs whose stations may be behind another port, because a LAN has split, merged or
     * looped.
     */
    public Map<Port, VlanSet> takeMacFlushes() {
        return dirtyPorts.takeMacFlushes();
    }
}
