package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableSet;
import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Tuple;

/** Where a station is, and which switches have an entry for it. */
@Tuple
@Value.Immutable
interface Placement {
    Endpoint at();

    /**
     * The switches that have an entry besides those that the station is attached to. If absent, all
     * the label's switches have one.
     */
    Optional<ImmutableSet<DeviceId>> senders();

    /** Whether the switch is the one of {@link #at}, or is to have an entry as a sender. */
    default boolean includes(DeviceId device) {
        return senders().isEmpty()
                || senders().get().contains(device)
                || at().port().deviceId().equals(device);
    }

    static Placement everywhere(Endpoint at) {
        return ImmutablePlacement.of(at, Optional.empty());
    }
}
