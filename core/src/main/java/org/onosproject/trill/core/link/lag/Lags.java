package org.onosproject.trill.core.link.lag;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.ImmutableBlockReason;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;

/** Runs the link aggregations of a link, before and after its gates are decided. */
public final class Lags implements BlockingRule {
    private final DirtyPorts dirtyPorts;
    private final Fencing fencing;
    private final Aggregator aggregator;
    private final MemberSelection selection;
    private final FloodRoles floodRoles;
    private final LacpSync sync;

    /** The aggregations that wait for something which marks none of their ports. */
    private final Set<Lag> waiting = new LinkedHashSet<>();

    public Lags(Context context, RBridges rbridges, DirtyPorts dirtyPorts, Fencing fencing) {
        this.dirtyPorts = dirtyPorts;
        this.fencing = fencing;
        aggregator = new Aggregator(context, dirtyPorts);
        selection = new MemberSelection(aggregator);
        floodRoles = new FloodRoles(context, fencing);
        sync = new LacpSync(rbridges, floodRoles);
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
                .map(why -> BlockReason.waiting(VlanSet.ALL, why.reason()))
                .ifPresent(
                        block -> reasons.add(ImmutableBlockReason.copyOf(block).withLasting(true)));
        reasons.add(
                BlockReason.of(
                        lag.differing(),
                        ForwarderView.State.CONFLICT,
                        "the members of the aggregation differ in these VLANs"));
        whyNotYet(lag, port)
                .ifPresent(
                        why ->
                                reasons.add(
                                        BlockReason.waiting(
                                                VlanSet.ALL.minus(port.gates().open()), why)));
        return reasons;
    }

    /**
     * What another member must confirm before this one opens a gate. Without an aggregation in the
     * plan, that member must be shut.
     */
    private Optional<String> whyNotYet(Lag lag, Port port) {
        if (lag.isAggregating()) {
            return floodRoles
                    .notFiltering(port)
                    .map(
                            other ->
                                    other
                                            + " has not yet confirmed that it keeps the bond's floods from returning");
        }
        return lag.members().stream()
                .filter(other -> other != port && other.mayHaveCarrier())
                .filter(
                        other ->
                                !other.gates().mayBeOpen().isEmpty()
                                        && !fencing.isCutOff(other.rbridge()))
                .findFirst()
                .map(fencing::whyItMayForward);
    }

    /** Call it after the link's gates are decided. */
    public void assign(Link link) {
        for (Lag lag : link.lags()) {
            admit(lag);
            floodRoles.assign(lag);
            UnicastShares.assign(lag);
            for (Port port : lag.members()) {
                port.member()
                        .setJoining(
                                FloodRoles.isReady(port)
                                        && !port.isForwarding()
                                        && floodRoles.notFiltering(port).isPresent());
                sync.update(lag, port);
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

    /** Whether every member has its place, and every switch is in touch. */
    private static boolean isSettled(Lag lag) {
        return lag.members().stream()
                .allMatch(
                        port ->
                                port.rbridge().isSynchronized()
                                        && port.isUp() == port.mayHaveCarrier()
                                        && port.member().waitsFor().isEmpty());
    }

    public void tick() {
        waiting.forEach(lag -> lag.members().forEach(dirtyPorts::mark));
        waiting.clear();
    }

    public LagCheckpoint checkpoint() {
        return new LagCheckpoint(aggregator, dirtyPorts);
    }
}
