package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.Confirmation;

/** How far the switches have come with the configuration. The leader pushes it to every node. */
@Value.Immutable
public interface ConvergenceStatus {
    long term();

    /** Rises with each status of a term. */
    long sequence();

    /** The version of the configuration that the leader has. */
    long version();

    /** Whether the campus has converged on that version. */
    Confirmation confirmation();

    /** The latest version that the campus has ever been seen to converge on. */
    long convergedVersion();

    /**
     * In how many milliseconds frames will follow the rules that the switches confirmed last. A
     * switch answers a barrier before its datapath's cache has caught up, so a wait lasts for the
     * configured settle time longer.
     */
    long settlesIn();

    /** The switches of all RBridges. */
    ImmutableSet<DeviceId> switches();

    /** The ports that carry trunks, each with its name. */
    ImmutableMap<ConnectPoint, String> trunkPorts();

    default boolean isLaterThan(ConvergenceStatus other) {
        return term() == other.term() ? sequence() > other.sequence() : term() > other.term();
    }
}
