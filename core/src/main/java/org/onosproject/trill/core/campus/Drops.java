package org.onosproject.trill.core.campus;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.stream.Stream;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.core.plan.Tally;

/** Frames of one port that were dropped on their way to the campus. */
@Tuple
@Value.Immutable
public interface Drops {
    /** What they were. The first three kinds were on their way to the controller. */
    enum Traffic {
        CONTROL(DropReason.CONTROL_LIMIT),
        /** They were only copies, so no station misses them. */
        LEARNING(DropReason.LEARNING_LIMIT),
        SLOW_PATH(DropReason.SLOW_PATH_LIMIT),
        BROADCAST(DropReason.STORM_BROADCAST),
        MULTICAST(DropReason.STORM_MULTICAST),
        UNKNOWN_UNICAST(DropReason.STORM_UNKNOWN_UNICAST),
        /** Their endpoint is bound to other source addresses. */
        UNBOUND_SOURCE(DropReason.UNBOUND_SOURCE);

        private final DropReason reason;

        Traffic(DropReason reason) {
            this.reason = reason;
        }

        DropReason reason() {
            return reason;
        }

        public static Traffic of(StormControl.Traffic flooded) {
            return valueOf(flooded.name());
        }
    }

    /** Where they were dropped. */
    enum Cause {
        /** They exceeded a rate limit. */
        METERED,
        /** A queue at the switch's master, or at the leader, was full. */
        QUEUE_FULL,
        /** The configuration forbids them. */
        FILTERED
    }

    ConnectPoint port();

    Traffic traffic();

    Cause cause();

    long frames();

    /** Their VLAN, or no VLAN if the limit is the whole port's. */
    @Value.Default
    @Value.Parameter(false)
    default int vlan() {
        return VlanSet.NO_VLAN;
    }

    /** What a switch's counter has seen. The result is empty unless it is that of a limit. */
    static Optional<Drops> of(DeviceId device, Tally tally, long frames) {
        return Stream.of(Traffic.values())
                .filter(traffic -> traffic.reason == tally.reason())
                .findAny()
                .map(
                        traffic ->
                                ImmutableDrops.of(
                                                new ConnectPoint(
                                                        device, requireNonNull(tally.port())),
                                                traffic,
                                                traffic == Traffic.UNBOUND_SOURCE
                                                        ? Cause.FILTERED
                                                        : Cause.METERED,
                                                frames)
                                        .withVlan(tally.vlan()));
    }

    /** The name under which they are counted. */
    default String counter() {
        return TrillJson.word(traffic()) + "_" + TrillJson.word(cause());
    }
}
