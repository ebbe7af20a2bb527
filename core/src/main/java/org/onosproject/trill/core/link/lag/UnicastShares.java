package org.onosproject.trill.core.link.lag;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.Port;

/** Chooses the members of an aggregation by which the campus sends unicast to the bond. */
final class UnicastShares {
    private UnicastShares() {}

    /** Unicast uses all the members that are as good as the best. */
    static void assign(Lag lag) {
        Comparator<Port> preference =
                Comparator.<Port, Boolean>comparing(port -> !FloodRoles.isUsable(port))
                        .thenComparing(UnicastShares::isOutOfTouch)
                        .thenComparing(
                                port ->
                                        port.rbridge().config().drained()
                                                && hasUndrainedMember(lag));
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
    static boolean isAcknowledged(Port port) {
        return !port.gates().opening().equals(port.gates().open());
    }

    /** A switch that has yet to connect to a new leader keeps its share. */
    private static boolean isOutOfTouch(Port port) {
        return !port.rbridge().isSynchronized()
                && (port.rbridge().isLost() || !port.member().isDistributing());
    }

    private static boolean hasUndrainedMember(Lag lag) {
        return lag.members().stream()
                .filter(Port::isForwarding)
                .map(Port::rbridge)
                .anyMatch(rbridge -> !rbridge.config().drained() && rbridge.hasTrunks());
    }
}
