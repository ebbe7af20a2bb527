package org.onosproject.trill.core.link;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Iterables;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;

/**
 * Every RBridge, port and link of the campus. Events change the facts and put ports on an agenda;
 * {@link #evaluate} then draws the conclusions for their links, always in the same order.
 */
public final class Links {
    private final Context context;
    private final Agenda agenda = new Agenda();
    private final RBridges rbridges;
    private final Inhibition inhibition;
    private final Election election;
    private final Grouping grouping;
    private final Fencing fencing;
    private final Renaming renaming;
    private final TrunkAdmission trunks;
    private final Appointer appointer;
    private final Gatekeeper gatekeeper;
    private final ControlPlane controlPlane;
    private boolean topologyChanged = true;

    public Links(
            Context context,
            RBridges rbridges,
            Fencing fencing,
            Renaming renaming,
            Gatekeeper.Veto veto,
            byte[] secret) {
        this.context = context;
        this.rbridges = rbridges;
        this.fencing = fencing;
        this.renaming = renaming;
        this.inhibition = new Inhibition(context, agenda);
        this.election = new Election(context);
        this.grouping = new Grouping(agenda, election);
        this.trunks = new TrunkAdmission(context);
        this.appointer = new Appointer(context, fencing);
        this.gatekeeper = new Gatekeeper(context, fencing, veto);
        this.controlPlane =
                new ControlPlane(context, rbridges, agenda, inhibition, appointer, secret);
    }

    public ControlPlane controlPlane() {
        return controlPlane;
    }

    public Gatekeeper gatekeeper() {
        return gatekeeper;
    }

    /** The way in and out of the store. */
    public LinkMemory memory() {
        return new LinkMemory(context, rbridges, agenda, inhibition);
    }

    /** Takes up the context's new configuration. */
    public void configure() {
        rbridges.applyConfiguredNicknames();
        appointer.configure();
        rbridges.all().forEach(renaming::configure);
        topologyChanged = true;
        Map<Port, PortConfig> changed = new LinkedHashMap<>();
        rbridges.ports()
                .forEach(
                        port -> {
                            agenda.revisit(port);
                            PortConfig next = context.config().port(port.id());
                            if (!next.equals(port.config())) {
                                inhibition.reconfigured(port, next);
                                changed.put(port, next);
                            }
                        });
        changed.forEach(Port::reconfigure);
    }

    public void switchUp(
            DeviceId device, boolean speaksTrill, Map<PortNumber, MacAddress> upPorts) {
        RBridge rbridge = rbridges.get(device).orElse(null);
        if (rbridge == null) {
            rbridge = rbridges.create(device);
            renaming.arrived(rbridge, upPorts);
        }
        rbridge.setSpeaksTrill(speaksTrill);
        rbridge.connect();
        topologyChanged = true;
        context.log(
                EventView.Kind.RBRIDGE, device, "connected, with nickname " + rbridge.nickname());
        for (Port port : rbridge.ports()) {
            // A port that stopped answering may have been unplugged and plugged in elsewhere.
            if (!upPorts.containsKey(port.number()) || port.whereabouts().isSilent()) {
                port.goDown();
            }
            port.schedule().trigger();
            agenda.revisit(port);
        }
        upPorts.forEach((number, mac) -> portUp(new ConnectPoint(device, number), mac));
        updateTouch(rbridge);
    }

    public void switchDown(RBridge rbridge) {
        if (rbridge.isConnected()) {
            if (!rbridge.isStalled()) {
                rbridge.ports()
                        .forEach(port -> port.heardBy().forEach(Adjacency::restartEchoTimer));
            }
            rbridge.disconnect();
            context.log(EventView.Kind.RBRIDGE, rbridge, "lost the controller");
            updateTouch(rbridge);
        }
    }

    /** It is forgotten as soon as nothing depends on what it may be doing. */
    public void switchRemoved(RBridge rbridge) {
        switchDown(rbridge);
        rbridge.markRemoved();
    }

    /** Rule 1: after a reboot each port starts afresh. */
    public void switchRestarted(RBridge rbridge) {
        rbridge.ports().stream()
                .filter(Port::isUp)
                .forEach(
                        port -> {
                            port.comeUp(port.mac());
                            agenda.revisit(port);
                        });
    }

    public void portUp(ConnectPoint id, MacAddress mac) {
        RBridge rbridge = rbridges.get(id.deviceId()).filter(RBridge::isConnected).orElse(null);
        if (rbridge == null || (id.port().isLogical() && !id.port().equals(PortNumber.LOCAL))) {
            return;
        }
        Port port = rbridges.port(id).orElseGet(() -> rbridge.addPort(id.port(), mac));
        if (!port.isUp() || !port.mac().equals(mac)) {
            port.comeUp(mac);
            agenda.revisit(port);
        }
    }

    public void portDown(Port port) {
        port.goDown();
        agenda.revisit(port);
    }

    public void confirmed(RBridge rbridge, long revision) {
        rbridge.confirmed(revision);
        if (rbridge.settle()) {
            collectReceipts(rbridge);
        }
    }

    /** All that has been decided is now in the switches' plans, at these revisions. */
    public void flushed(ToLongFunction<DeviceId> revisions) {
        for (RBridge rbridge : rbridges.takeAwaitingFlush()) {
            rbridge.flushed(revisions.applyAsLong(rbridge.device()));
            collectReceipts(rbridge);
        }
    }

    private void collectReceipts(RBridge rbridge) {
        updateTouch(rbridge);
        for (Port port : rbridge.ports()) {
            agenda.revisitIf(port.gates().collectReceipts(), port);
            agenda.revisitIf(port.trunk().collectReceipt(), port);
            agenda.revisitIf(port.collectInstallation(), port);
        }
    }

    private void updateTouch(RBridge rbridge) {
        if (rbridge.updateTouch()) {
            for (Port port : rbridge.ports()) {
                port.heardBy().forEach(Adjacency::startWatching);
                agenda.revisit(port);
            }
        }
    }

    public void revisit(Port port) {
        agenda.revisit(port);
    }

    public void tick() {
        boolean probing = controlPlane.tick();
        for (RBridge rbridge : List.copyOf(rbridges.all())) {
            if (rbridge.settle()) {
                collectReceipts(rbridge);
            }
            updateTouch(rbridge);
            for (Port port : rbridge.ports()) {
                agenda.revisitIf(port.timers().expire(), port);
                if (probing) {
                    age(port);
                }
            }
            renaming.refute(rbridge)
                    .ifPresent(
                            other -> {
                                topologyChanged = true;
                                Iterables.concat(rbridge.ports(), other.ports())
                                        .forEach(agenda::revisit);
                            });
            if (rbridge.isRemoved()) {
                forgetIfSafe(rbridge);
            }
        }
    }

    private void age(Port port) {
        boolean flooded = port.budget().wasExceededSince(context.now() - context.holdingTime());
        for (Adjacency adjacency : List.copyOf(port.hears())) {
            Port sender = adjacency.sender();
            agenda.revisitIf(adjacency.checkEchoes(context.probeInterval()), port);
            agenda.revisitIf(port.rbridge().isInTouch() && !sender.rbridge().isInTouch(), port);
            if (!flooded
                    && adjacency.hasExpired(context.holdingTime())
                    && !sender.isMuteWithOpenGates()
                    && !port.isMuteWithOpenGates()) {
                agenda.forget(adjacency);
            }
        }
        if (!flooded) {
            agenda.revisitIf(port.foreigners().expire(port.rbridge().time()), port);
            agenda.revisitIf(port.mappings().expire(port.rbridge().time()), port);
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
            }
            rbridges.remove(rbridge);
            topologyChanged = true;
            RBridge successor = rbridge.successor();
            context.log(
                    EventView.Kind.RBRIDGE,
                    rbridge,
                    successor == null ? "forgotten" : "forgotten: it is now " + successor);
        }
    }

    private static boolean hasLeftItsLink(Port port) {
        return port.neighbours().stream().allMatch(other -> other.rbridge().isRemoved())
                || port.whereabouts().isSilent()
                || Renaming.isReplaced(port);
    }

    /** Whether {@link #evaluate} has anything to do. */
    public boolean hasAgenda() {
        return !agenda.isEmpty();
    }

    /** Settles every link on the agenda, and returns their ports. */
    public Set<Port> evaluate() {
        Set<Port> touched = new LinkedHashSet<>();
        // Appointments depend on who has trunks, so all trunks are settled first.
        while (!agenda.isEmpty()) {
            grouping.regroup();
            for (Link link : agenda.takeLinks()) {
                fencing.observe(link);
                election.run(link);
                trunks.update(link).forEach(this::trunkChanged);
                touched.addAll(link.ports());
            }
        }
        for (Link link : touched.stream().map(Port::link).collect(toImmutableSet())) {
            appointer.appoint(link);
            gatekeeper.operate(link);
        }
        for (Port port : touched) {
            controlPlane.sendHellosIfDue(port);
            retireIfDown(port);
        }
        return touched;
    }

    private void trunkChanged(Port end) {
        topologyChanged = true;
        end.rbridge().ports().stream()
                .filter(port -> port.facesStations() && port.link().isShared())
                .forEach(agenda::revisit);
    }

    private void retireIfDown(Port port) {
        if (port.isUp() || !port.gates().mayBeOpen().isEmpty()) {
            return;
        }
        if (port.neighbours().isEmpty()) {
            port.rbridge().remove(port);
        } else if (!context.draftTiming() || !port.facesStations()) {
            isolate(port);
        }
    }

    private void isolate(Port port) {
        List.copyOf(port.hears()).forEach(agenda::forget);
        List.copyOf(port.heardBy()).forEach(agenda::forget);
    }

    /** Whether an RBridge or a trunk has come, gone or changed since the last call. */
    public boolean takeTopologyChange() {
        boolean changed = topologyChanged;
        topologyChanged = false;
        return changed;
    }

    /** The ports whose stations may now be behind another, because a LAN has split or merged. */
    public Set<Port> takeScrambled() {
        return grouping.takeScrambled();
    }
}
