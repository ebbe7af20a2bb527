package org.onosproject.trill.core.link.trunk;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.base.Joiner;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.onosproject.trill.core.link.model.Port;

/**
 * Says why ports that have carrier are not live. Such a port carries no TRILL Data even if it
 * answers every probe, because its switch's fast-failover groups send nothing to it.
 */
final class LivePorts {
    private LivePorts() {}

    /** Empty if both ends of the port's cable are live. */
    static Optional<String> faultOfCable(Port end) {
        Port peer = end.trunk().cablePeer();
        if (peer == null || !peer.isUp()) {
            return fault(Stream.of(end));
        }
        return onlyAt(end, peer).or(() -> onlyAt(peer, end)).or(() -> fault(Stream.of(end, peer)));
    }

    private static Optional<String> onlyAt(Port end, Port other) {
        return isBfdDown(end) && !other.trunk().hasBfd() && other.rbridge().isSynchronized()
                ? Optional.of(
                        "BFD is on at "
                                + end
                                + " and off at "
                                + other
                                + ". Turn it on at both ends, or at neither")
                : Optional.empty();
    }

    private static boolean isBfdDown(Port port) {
        return port.isUp() && port.trunk().hasBfd() && !port.trunk().isLive();
    }

    /** Empty if all the ports are live. */
    static Optional<String> fault(Stream<Port> ports) {
        List<Port> avoided =
                ports.filter(port -> port.isUp() && !port.trunk().isLive())
                        .sorted(Port.ORDER)
                        .collect(toImmutableList());
        if (avoided.isEmpty()) {
            return Optional.empty();
        }
        String names = Joiner.on(" and ").join(avoided);
        return Optional.of(
                avoided.stream().allMatch(LivePorts::isBfdDown)
                        ? "BFD is down at " + names
                        : "OpenFlow's LIVE bit is clear at "
                                + names
                                + ", as it is while a switch's own BFD, CFM or LACP is down");
    }
}
