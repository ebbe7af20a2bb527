package org.onosproject.trill.core.link.lag;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Comparator.comparing;

import com.google.common.hash.Hashing;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.FloodRole;
import org.onosproject.trill.core.link.model.ImmutableFloodRole;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.Port;

/**
 * Shares out the floods among the members of an aggregation, by the split horizon of RFC 7782. One
 * member on each switch sends that switch's floods. One member, the designated forwarder, sends
 * those of all other switches.
 *
 * <p>Roles are handed over as gates are: a member gets one only when no other switch may still be
 * sending the same frames. A role stays where it is while its member works, so a member that
 * returns disturbs little.
 */
final class FloodRoles {
    private final Context context;
    private final Fencing fencing;

    FloodRoles(Context context, Fencing fencing) {
        this.context = context;
        this.fencing = fencing;
    }

    /** Whether the far end takes the member's frames, and is not about to stop. */
    static boolean isUsable(Port port) {
        return port.isForwarding()
                && port.member().withdrawal().isEmpty()
                && (port.lacp().partner().isEmpty() || port.lacp().isUsed());
    }

    /** Call it once the members' gates are decided. */
    void assign(Lag lag) {
        List<Port> open =
                lag.members().stream().filter(Port::isForwarding).collect(toImmutableList());
        Port designated =
                best(open, FloodRole::designated, preference())
                        .filter(
                                port ->
                                        holds(port, FloodRole::designated)
                                                || otherDesignated(port).findAny().isEmpty())
                        .orElse(null);
        for (Port port : lag.members()) {
            boolean isDesignated = port == designated;
            if (isDesignated && !holds(port, FloodRole::designated) && lag.isAggregating()) {
                context.log(
                        EventView.Kind.FORWARDER,
                        "designated",
                        port,
                        "is the designated forwarder of the aggregation " + lag);
            }
            port.member()
                    .setRole(
                            ImmutableFloodRole.of(
                                    port.member().role().local(),
                                    isDesignated,
                                    isDesignated ? peers(lag, port) : Set.of()));
        }
        for (Port port : lag.members()) {
            List<Port> siblings =
                    open.stream()
                            .filter(each -> each.rbridge() == port.rbridge())
                            .collect(toImmutableList());
            boolean local =
                    best(siblings, FloodRole::local, comparing(each -> !isUsable(each)))
                                    .equals(Optional.of(port))
                            && (holds(port, FloodRole::local) || mayBecomeLocal(port));
            port.member().setRole(ImmutableFloodRole.copyOf(port.member().role()).withLocal(local));
        }
    }

    /**
     * A switch that is out of touch can be given no role, and keeps one for as long as it may be
     * using it.
     */
    private Optional<Port> best(
            List<Port> ports, Predicate<FloodRole> role, Comparator<Port> preference) {
        return ports.stream()
                .filter(port -> port.rbridge().isSynchronized() || holds(port, role))
                .min(
                        Comparator.<Port, Boolean>comparing(
                                        port ->
                                                port.rbridge().isSynchronized()
                                                        || fencing.isCutOff(port.rbridge()))
                                .thenComparing(preference)
                                .thenComparing(port -> !holds(port, role))
                                .thenComparing(port -> port.rbridge().config().drained())
                                .thenComparingInt(FloodRoles::hash));
    }

    private static Comparator<Port> preference() {
        return Comparator.<Port, Boolean>comparing(port -> !port.rbridge().hasTrunks())
                .thenComparing(port -> !port.rbridge().isSynchronized())
                .thenComparing(port -> !isUsable(port));
    }

    /** Spreads the aggregations' designated forwarders over the switches. */
    private static int hash(Port port) {
        return Hashing.murmur3_128().hashUnencodedChars(port.toString()).asInt();
    }

    private static boolean holds(Port port, Predicate<FloodRole> role) {
        return role.test(port.member().role());
    }

    /**
     * The other switches whose members may take frames from the bond or send it their own floods,
     * or are about to.
     */
    private static Set<Nickname> peers(Lag lag, Port designated) {
        return lag.members().stream()
                .filter(port -> port.rbridge() != designated.rbridge() && port.mayHaveCarrier())
                .filter(
                        port ->
                                isReady(port)
                                        || !port.gates().mayBeOpen().isEmpty()
                                        || port.member().mayHaveRole(FloodRole::local))
                .map(port -> port.rbridge().nickname())
                .collect(toImmutableSet());
    }

    /**
     * Whether the member will open once it is filtered. That is arranged while its own rules are
     * still being installed.
     */
    static boolean isReady(Port port) {
        return port.isUp()
                && port.rbridge().isSynchronized()
                && port.member().standby().isEmpty()
                && !port.timers().isRunning(ForwarderView.Timer.DRB)
                && (!port.isInstalled() || !port.gates().appointed().isEmpty());
    }

    private boolean mayBecomeLocal(Port port) {
        return notFiltering(port).isEmpty()
                && others(port)
                        .noneMatch(
                                other ->
                                        other.rbridge() == port.rbridge()
                                                && other.member().mayHaveRole(FloodRole::local));
    }

    /** A member that may still send the bond what this member's switch floods. */
    Optional<Port> notFiltering(Port port) {
        Nickname nickname = port.rbridge().nickname();
        return otherDesignated(port)
                .filter(
                        other ->
                                other.rbridge() != port.rbridge()
                                        && other.member()
                                                .mayHaveRole(
                                                        role ->
                                                                role.designated()
                                                                        && !role.peers()
                                                                                .contains(
                                                                                        nickname)))
                .findFirst();
    }

    /** The other members that may be sending floods from trunks. */
    private Stream<Port> otherDesignated(Port port) {
        return others(port)
                .filter(
                        other ->
                                other.member().mayHaveRole(FloodRole::designated)
                                        && !fencing.isCutOff(other.rbridge()));
    }

    private static Stream<Port> others(Port port) {
        return port.member().ports().stream()
                .filter(other -> other != port && other.mayHaveCarrier());
    }
}
