package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.core.plan.Reading;

/** Readings of one switch's counters. Every node gets them, since any may be the next leader. */
@Value.Immutable
public interface CounterReport {
    /** Whose counters they are. */
    enum Source {
        RULES,
        METERS,
        /** The leader's own, of what it has done for the switch's ports. */
        SLOW_PATH
    }

    DeviceId device();

    Source source();

    /** The master's term. The readings of a deposed master are older than its successor's. */
    @Value.Default
    default long mastership() {
        return 0;
    }

    /** It has every counter that is not at zero, and not only those that have changed. */
    boolean complete();

    ImmutableList<Reading> readings();

    /** The port and VLAN of some of the frames that no gate has admitted, oldest first. */
    ImmutableList<Endpoint> samples();
}
