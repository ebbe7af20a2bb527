package org.onosproject.trill.dataplane.spi;

import com.google.common.base.Splitter;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.immutables.value.Value;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.core.plan.Tally;

/** The frames to which a meter or a rule that drops applies. Its drops are counted under this. */
@Tuple
@Value.Immutable
public interface Limit {
    /** A kind of frame. Its word is stored, so it must not change between releases. */
    enum Traffic {
        CONTROL("control", DropReason.CONTROL_LIMIT),
        LEARNING("learning", DropReason.LEARNING_LIMIT),
        SLOW_PATH("slow", DropReason.SLOW_PATH_LIMIT),
        BROADCAST("broadcast", DropReason.STORM_BROADCAST),
        MULTICAST("multicast", DropReason.STORM_MULTICAST),
        UNKNOWN_UNICAST("unknown", DropReason.STORM_UNKNOWN_UNICAST),
        UNBOUND_SOURCE("unbound", DropReason.UNBOUND_SOURCE);

        private final String word;
        private final DropReason reason;

        Traffic(String word, DropReason reason) {
            this.word = word;
            this.reason = reason;
        }
    }

    Traffic traffic();

    PortNumber port();

    /** The endpoint's VLAN, or no VLAN if the limit is the port's. */
    int vlan();

    /** Unique on its switch, such as {@code control/3} or {@code broadcast/3/10}. */
    default String name() {
        return traffic().word
                + "/"
                + port().toLong()
                + (vlan() == VlanSet.NO_VLAN ? "" : "/" + vlan());
    }

    default Tally tally() {
        return Tally.dropped(port(), vlan(), traffic().reason);
    }

    /** The result is empty if no limit has such a name. */
    static Optional<Limit> named(String name) {
        List<String> parts = Splitter.on('/').splitToList(name);
        return Stream.of(Traffic.values())
                .filter(traffic -> traffic.word.equals(parts.get(0)))
                .findAny()
                .map(
                        traffic ->
                                ImmutableLimit.of(
                                        traffic,
                                        PortNumber.portNumber(Long.parseLong(parts.get(1))),
                                        parts.size() > 2
                                                ? Integer.parseInt(parts.get(2))
                                                : VlanSet.NO_VLAN));
    }
}
