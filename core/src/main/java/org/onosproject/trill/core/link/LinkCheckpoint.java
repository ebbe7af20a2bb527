package org.onosproject.trill.core.link;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.forwarder.Inhibition;
import org.onosproject.trill.core.link.guard.Guards;
import org.onosproject.trill.core.link.lag.LagCheckpoint;
import org.onosproject.trill.core.link.liveness.Renaming;
import org.onosproject.trill.core.link.model.Adjacency;
import org.onosproject.trill.core.link.model.Candidate;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.NeighborTable;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortIds;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.SystemId;

/** Turns RBridges and ports into records, and records back into the state that they came from. */
public final class LinkCheckpoint {
    private static final String RESTARTED = "it was running under the last leader";

    private final Context context;
    private final RBridges rbridges;
    private final DirtyPorts dirtyPorts;
    private final Inhibition inhibition;
    private final Guards guards;
    private final LagCheckpoint lags;

    LinkCheckpoint(
            Context context,
            RBridges rbridges,
            DirtyPorts dirtyPorts,
            Inhibition inhibition,
            Guards guards,
            LagCheckpoint lags) {
        this.guards = guards;
        this.lags = lags;
        this.context = context;
        this.rbridges = rbridges;
        this.dirtyPorts = dirtyPorts;
        this.inhibition = inhibition;
    }

    public static RBridgeRecord record(RBridge rbridge) {
        RBridge successor = rbridge.successor();
        return ImmutableRBridgeRecord.builder()
                .device(rbridge.device())
                .systemId(rbridge.systemId().value())
                .nickname(rbridge.nickname())
                .lostNickname(rbridge.lostNickname())
                .speaksTrill(rbridge.speaksTrill())
                .successor(successor == null ? null : successor.device())
                .formerNames(rbridge.formerNames())
                .build();
    }

    public static PortRecord record(Port port) {
        Port peer = port.trunk().cablePeer();
        return ImmutablePortRecord.builder()
                .port(port.id())
                .portId(port.portId() == PortIds.lowBits(port.number()) ? null : port.portId())
                .mac(port.mac())
                .up(port.isUp())
                .hears(
                        port.hears().stream()
                                .map(each -> Endpoint.of(each.sender().id(), each.arrivedVlan()))
                                .collect(toImmutableList()))
                .joins(port.link().isGuarded() ? joins(port) : List.of())
                .cablePeer(peer == null ? null : peer.id())
                .sharedMedium(port.trunk().isSharedMedium())
                .adapter(port.trunk().hasAdapter())
                .accepts(
                        port.trunk().accepts().stream()
                                .sorted(Port.ORDER)
                                .map(Port::id)
                                .collect(toImmutableList()))
                .admitted(port.trunk().isAdmitted())
                .peers(port.peering().reported())
                .unheard(port.foreignForwarders().unheard())
                .speed(port.carriesTrill() ? port.rbridge().speeds().get(port.number()) : null)
                .appointed(port.gates().appointed())
                .open(port.gates().open())
                .mayBeOpen(port.gates().mayBeOpen())
                .timers(runningTimers(port))
                .foreignInhibited(port.guard().foreign().vlans())
                .looped(port.guard().looped().vlans())
                .bridgeListening(port.guard().bridgeListening().vlans())
                .lag(LagCheckpoint.record(port).orElse(null))
                .mapped(port.vlanMappings().all())
                .rootBridge(port.rootBridge().orElse(null))
                .silent(port.liveness().isSilent())
                .overdue(port.liveness().isOverdue())
                .build();
    }

    private static List<JoinRecord> joins(Port port) {
        return port.hears().stream()
                .map(
                        each ->
                                ImmutableJoinRecord.builder()
                                        .sender(each.sender().id())
                                        .whole(each.joinedVlans().isWhole())
                                        .pairs(each.joinedVlans().pairs())
                                        .build())
                .collect(toImmutableList());
    }

    private static Set<ForwarderView.Timer> runningTimers(Port port) {
        return Stream.of(ForwarderView.Timer.values())
                .filter(
                        timer ->
                                timer == ForwarderView.Timer.DRB
                                        ? port.isListening()
                                        : port.timers().isRunning(timer))
                .collect(toImmutableSet());
    }

    public static Optional<ForeignRecord> foreignRecord(Port port) {
        NeighborTable heard = port.externalNeighbors();
        return heard.all().isEmpty()
                ? Optional.empty()
                : Optional.of(
                        ImmutableForeignRecord.builder()
                                .port(port.id())
                                .foreigners(heard.all())
                                .appointer(heard.appointer())
                                .granted(heard.granted())
                                .build());
    }

    /**
     * Restores the state. Every switch starts unsynchronized, with the gates and trunks that it
     * had.
     */
    public void restore(
            List<RBridgeRecord> switches, List<PortRecord> ports, List<ForeignRecord> foreign) {
        for (RBridgeRecord record : switches) {
            rbridges.add(record.device(), SystemId.of(record.systemId()), record.nickname())
                    .setSpeaksTrill(record.speaksTrill());
        }
        for (RBridgeRecord record : switches) {
            RBridge rbridge = rbridges.get(record.device()).orElseThrow();
            rbridge.setSuccessor(
                    Optional.ofNullable(record.successor()).flatMap(rbridges::get).orElse(null));
            rbridge.formerNames().putAll(record.formerNames());
            rbridge.setLostNickname(record.lostNickname());
            new Renaming(context, rbridges).configure(rbridge);
        }
        rbridges.applyConfiguredNicknames();
        ports.stream()
                .sorted(PortIds.smallNumbersFirst(record -> record.port().port()))
                .forEachOrdered(this::restorePort);
        for (PortRecord record : ports) {
            rbridges.port(record.port()).ifPresent(port -> restoreRelations(port, record));
        }
        // Liveness is restored after the adjacencies, because restoring one counts as a sign of
        // life.
        for (PortRecord record : ports) {
            rbridges.port(record.port())
                    .ifPresent(port -> port.liveness().set(record.silent(), record.overdue()));
        }
        for (ForeignRecord record : foreign) {
            rbridges.port(record.port()).ifPresent(port -> restoreExternalNeighbors(port, record));
        }
    }

    private void restorePort(PortRecord record) {
        PortNumber number = record.port().port();
        int portId = Optional.ofNullable(record.portId()).orElse(PortIds.lowBits(number));
        rbridges.get(record.port().deviceId())
                .ifPresent(
                        rbridge ->
                                restoreAlone(
                                        rbridge.addPort(number, record.mac(), portId), record));
    }

    private void restoreAlone(Port port, PortRecord record) {
        if (record.up()) {
            port.resume();
        }
        port.gates().appoint(record.appointed());
        port.gates().setOpen(record.mayBeOpen());
        port.gates().setOpen(record.open());
        port.drbState().setServing(true);
        port.trunk().setAdapter(record.adapter());
        port.trunk().setAdmitted(record.admitted());
        port.peering().resume(record.peers());
        record.peers().forEach(peer -> hearAgain(port, peer));
        record.unheard()
                .forEach(each -> port.foreignForwarders().resume(each, context.holdingTime()));
        Long speed = record.speed();
        if (speed != null) {
            port.rbridge()
                    .setSpeeds(
                            ImmutableMap.<PortNumber, Long>builder()
                                    .putAll(port.rbridge().speeds())
                                    .put(port.number(), speed)
                                    .build());
        }
        port.setRootBridge(record.rootBridge());

        record.mapped()
                .forEach(
                        vlans ->
                                port.vlanMappings()
                                        .seen(
                                                vlans,
                                                port.rbridge().time() + 2 * context.holdingTime()));
        for (ForwarderView.Timer timer : record.timers()) {
            long duration =
                    timer == ForwarderView.Timer.ROOT_CHANGE
                            ? inhibition.rootChangeInhibition(port)
                            : context.holdingTime();
            port.timers().extend(timer, VlanSet.ALL.minus(record.open()), duration, RESTARTED);
        }
        port.guard().setInForce(!record.joins().isEmpty());
        guards.foreignControl().resume(port, record.foreignInhibited());
        guards.loops().shut(port, record.looped());
        if (record.rootBridge() != null) {
            guards.spanningTrees().resume(port, record.bridgeListening());
        }
        Optional.ofNullable(record.lag()).ifPresent(lag -> lags.restore(port, lag));
        dirtyPorts.mark(port);
    }

    private void restoreRelations(Port port, PortRecord record) {
        ConnectPoint cablePeer = port.config().mayBeTrunk() ? record.cablePeer() : null;
        // A peer that has gone down is not stored, but this end is still the end of a cable.
        port.trunk()
                .setCable(
                        cablePeer == null
                                ? null
                                : rbridges.port(cablePeer)
                                        .orElseGet(
                                                () ->
                                                        new Port(
                                                                port.rbridge(),
                                                                port.number(),
                                                                port.portId(),
                                                                port.mac(),
                                                                port.config())),
                        record.sharedMedium());
        Set<Port> accepted =
                record.accepts().stream()
                        .flatMap(id -> rbridges.port(id).stream())
                        .collect(toImmutableSet());
        port.trunk().accept(accepted);
        for (Endpoint heard : record.hears()) {
            rbridges.port(heard.port())
                    .ifPresent(
                            sender -> {
                                Adjacency adjacency = dirtyPorts.hear(port, sender);
                                adjacency.heardOn(heard.vlan(), heard.vlan(), 0);
                                restoreJoins(adjacency, record);
                                if (accepted.contains(sender)) {
                                    adjacency.echo().presumeAnswering();
                                }
                            });
        }
    }

    private static void restoreJoins(Adjacency adjacency, PortRecord record) {
        Optional<JoinRecord> stored =
                record.joins().stream()
                        .filter(each -> each.sender().equals(adjacency.sender().id()))
                        .findFirst();
        if (stored.map(JoinRecord::whole).orElse(true)) {
            adjacency.joinedVlans().presumeWhole();
        }
        stored.ifPresent(
                joins ->
                        joins.pairs()
                                .forEach(
                                        pair ->
                                                adjacency
                                                        .joinedVlans()
                                                        .heard(pair.sent(), pair.arrived())));
    }

    private static void restoreExternalNeighbors(Port port, ForeignRecord record) {
        record.foreigners().stream()
                .filter(each -> !port.peering().reports(each.mac()))
                .forEach(each -> hearAgain(port, each));
        Candidate appointer = record.appointer();
        if (appointer != null) {
            port.externalNeighbors().grant(appointer, record.granted());
        }
    }

    private static void hearAgain(Port port, ExternalNeighbor neighbor) {
        port.externalNeighbors().heard(neighbor, port.rbridge().time());
        if (neighbor.onDesignatedVlan()) {
            port.externalNeighbors().heardOnDesignatedVlan(neighbor, port.rbridge().time());
        }
    }

    /** Expires the timers of a dry run, except those that foreign RBridges would keep running. */
    public void skipWaiting() {
        rbridges.ports()
                .forEach(
                        port -> {
                            port.timers().clear(ForwarderView.Timer.DRB);
                            if (port.link().externalNeighbors().isEmpty()) {
                                port.timers().clear(ForwarderView.Timer.VLAN);
                            }
                            dirtyPorts.mark(port);
                        });
    }

    /** Gives the ports of a dry run the time that is really left on their timers. */
    public void copyTimersFrom(RBridges original) {
        original.ports()
                .forEach(
                        port ->
                                rbridges.port(port.id())
                                        .ifPresent(copy -> copy.timers().copyFrom(port.timers())));
    }
}
