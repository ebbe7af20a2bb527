package org.onosproject.trill.core.link.lag;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.FloodRole;
import org.onosproject.trill.core.link.model.ImmutableBlockReason;
import org.onosproject.trill.core.link.model.LacpState;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.LagMember;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.PendingAck;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.ImmutableLacpdu;
import org.onosproject.trill.core.packet.LacpInfo;
import org.onosproject.trill.core.packet.Lacpdu;

/** Runs the link aggregations of a link, before and after its gates are decided. */
public final class Lags implements BlockingRule {
    private final RBridges rbridges;
    private final DirtyPorts dirtyPorts;
    private final Fencing fencing;
    private final Aggregator aggregator;
    private final MemberSelection selection;
    private final FloodRoles floodRoles;

    /** For each member that is being withdrawn, the switches that may still send it unicast. */
    private final Map<Port, Map<RBridge, PendingAck>> senders = new WeakHashMap<>();

    /** The aggregations that wait for something which marks none of their ports. */
    private final Set<Lag> waiting = new LinkedHashSet<>();

    public Lags(Context context, RBridges rbridges, DirtyPorts dirtyPorts, Fencing fencing) {
        this.rbridges = rbridges;
        this.dirtyPorts = dirtyPorts;
        this.fencing = fencing;
        aggregator = new Aggregator(context, dirtyPorts);
        selection = new MemberSelection(aggregator);
        floodRoles = new FloodRoles(context, fencing);
    }

    /** Lets the link's ports join and leave aggregations. That may change the link. */
    public void regroup(Link link) {
        link.ports().forEach(aggregator::update);
    }

    /** Call it when the port is removed from its switch. */
    public void remove(Port port) {
        aggregator.remove(port);
    }

    /** Call it before the link's gates are decided. */
    public void select(Link link) {
        link.lags().forEach(selection::update);
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        Lag lag = port.member().lag().orElse(null);
        if (lag == null) {
            return List.of();
        }
        List<BlockReason> reasons = new ArrayList<>();
        port.member()
                .standby()
                .ifPresent(
                        why ->
                                reasons.add(
                                        ImmutableBlockReason.copyOf(
                                                        BlockReason.waiting(
                                                                VlanSet.ALL, why.reason()))
                                                .withLasting(true)));
        reasons.add(
                BlockReason.of(
                        lag.differing(),
                        ForwarderView.State.CONFLICT,
                        "the members of the aggregation differ in these VLANs"));
        floodRoles
                .notFiltering(port)
                .ifPresent(
                        other ->
                                reasons.add(
                                        BlockReason.waiting(
                                                VlanSet.ALL.minus(port.gates().open()),
                                                other
                                                        + " has not yet confirmed that it keeps the bond's floods from returning")));
        if (!lag.isAggregating()) {
            lag.members().stream()
                    .filter(
                            other ->
                                    other != port
                                            && other.mayHaveCarrier()
                                            && !other.gates().mayBeOpen().isEmpty()
                                            && !fencing.isCutOff(other.rbridge()))
                    .forEach(
                            other ->
                                    reasons.add(
                                            BlockReason.waiting(
                                                    VlanSet.ALL.minus(port.gates().open()),
                                                    fencing.whyItMayForward(other))));
        }
        return reasons;
    }

    /** Call it after the link's gates are decided. */
    public void assign(Link link) {
        for (Lag lag : link.lags()) {
            admit(lag);
            floodRoles.assign(lag);
            distribute(lag);
            for (Port port : lag.members()) {
                port.member()
                        .setJoining(
                                FloodRoles.isReady(port)
                                        && !port.isForwarding()
                                        && floodRoles.notFiltering(port).isPresent());
                advertise(lag, port);
            }
            if (!isSettled(lag)) {
                waiting.add(lag);
            }
        }
    }

    /** The aggregation has already listened to its link, so a new member takes over its timers. */
    private void admit(Lag lag) {
        lag.members().stream()
                .filter(port -> port.isForwarding() && !port.isListening())
                .findFirst()
                .ifPresent(
                        senior -> {
                            for (Port port : lag.members()) {
                                if (port.timers().isRunning(ForwarderView.Timer.DRB)
                                        && port.member().standby().isEmpty()) {
                                    port.timers().copyFrom(senior.timers());
                                    port.guard().waived().clear();
                                    port.guard().foreign().copyFrom(senior.guard().foreign());
                                    dirtyPorts.mark(port);
                                }
                            }
                        });
    }

    /** Unicast uses all the members that are as good as the best. */
    private static void distribute(Lag lag) {
        Comparator<Port> preference =
                Comparator.<Port, Boolean>comparing(port -> !FloodRoles.isUsable(port))
                        .thenComparing(Lags::isOutOfTouch)
                        .thenComparing(
                                port ->
                                        port.rbridge().config().drained()
                                                && lag.members().stream()
                                                        .anyMatch(
                                                                other ->
                                                                        other.isForwarding()
                                                                                && !other.rbridge()
                                                                                        .config()
                                                                                        .drained()
                                                                                && other.rbridge()
                                                                                        .hasTrunks()));
        List<Port> open =
                lag.members().stream()
                        .filter(
                                port ->
                                        port.isForwarding()
                                                && (port.member().isDistributing()
                                                        || isAcknowledged(port)))
                        .collect(toImmutableList());
        Set<Port> chosen =
                open.stream()
                        .filter(
                                port ->
                                        preference.compare(port, Collections.min(open, preference))
                                                == 0)
                        .collect(toImmutableSet());
        lag.members().forEach(port -> port.member().setDistributing(chosen.contains(port)));
    }

    /** Other switches may send by a member once its own switch has opened it. */
    private static boolean isAcknowledged(Port port) {
        return !port.gates().opening().equals(port.gates().open());
    }

    /** A switch that has yet to connect to a new leader keeps its share. */
    private static boolean isOutOfTouch(Port port) {
        return !port.rbridge().isSynchronized()
                && (port.rbridge().isLost() || !port.member().isDistributing());
    }

    /**
     * Tells the partner whether it may use the member. While the whole aggregation is shut it may,
     * since our Hellos must get through.
     */
    private void advertise(Lag lag, Port port) {
        LacpState lacp = port.lacp();
        LagMember member = port.member();
        if (member.withdrawal().isEmpty()) {
            senders.remove(port);
        }
        if (!port.isUp() || lacp.partner().isEmpty() || member.standby().isPresent()) {
            lacp.setInSync(false);
        } else if (member.withdrawal().isPresent()) {
            lacp.setInSync(lacp.isInSync() && !isIdle(port));
        } else if (!lacp.isInSync()) {
            boolean sendsOnce =
                    floodRoles.notFiltering(port).isEmpty()
                            && (member.role().designated()
                                    || !member.mayHaveRole(FloodRole::designated));
            // A partner that has not seen a new key might give up a working port for this one.
            boolean selected =
                    lacp.isSelected() && lacp.heard().orElseThrow().partner().key() == lag.key();
            lacp.setInSync(
                    lag.isInService()
                            ? port.isForwarding() && isAcknowledged(port) && sendsOnce
                            : selected);
        }
    }

    /**
     * Whether the campus has stopped sending by a member that is being withdrawn, as far as it can.
     */
    private boolean isIdle(Port port) {
        if (port.member().ports().stream().noneMatch(FloodRoles::isUsable)) {
            return true;
        }
        if (port.member().isDistributing() || port.member().mayHaveRole(FloodRole::designated)) {
            return false;
        }
        Map<RBridge, PendingAck> acks =
                senders.computeIfAbsent(
                        port, key -> Maps.toMap(rbridges.all(), RBridge::pendingAck));
        return acks.entrySet().stream()
                .allMatch(ack -> ack.getValue().isConfirmed() || !ack.getKey().isSynchronized());
    }

    /** Whether every member has its place, and every switch is in touch. */
    private static boolean isSettled(Lag lag) {
        return lag.members().stream()
                .allMatch(
                        port ->
                                port.rbridge().isSynchronized()
                                        && port.member().waitsFor().isEmpty());
    }

    public void tick() {
        waiting.forEach(lag -> lag.members().forEach(dirtyPorts::mark));
        waiting.clear();
    }

    /** What a later leader needs to know of the port's aggregation. */
    public static Optional<LagRecord> record(Port port) {
        LagMember member = port.member();
        return member.lag()
                .map(
                        lag ->
                                ImmutableLagRecord.builder()
                                        .bond(lag.bond())
                                        .configured(lag.isConfigured())
                                        .key(lag.key())
                                        .aggregating(lag.isAggregating())
                                        .role(member.role())
                                        .formerRoles(member.formerRoles())
                                        .distributing(member.isDistributing())
                                        .inSync(port.lacp().isInSync())
                                        .partner(port.lacp().partner().orElse(null))
                                        .partnerView(
                                                port.lacp()
                                                        .heard()
                                                        .map(Lacpdu::partner)
                                                        .orElse(null))
                                        .build());
    }

    public void restore(Port port, LagRecord record) {
        Lag lag = aggregator.lag(record.bond(), record.configured(), record.key(), port);
        lag.setAggregating(record.aggregating());
        port.member().join(lag, Iterables.getFirst(record.formerRoles(), record.role()));
        record.formerRoles().forEach(port.member()::setRole);
        port.member().setRole(record.role());
        port.member().setDistributing(record.distributing());
        port.lacp().setInSync(record.inSync());
        LacpInfo partner = record.partner();
        LacpInfo view = record.partnerView();
        if (partner != null && view != null) {
            port.lacp().hear(ImmutableLacpdu.of(partner, view));
        }
        dirtyPorts.rewire(port);
    }
}
