package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableSet;
import org.immutables.value.Value;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;

/**
 * A member of a link aggregation as a way out for one label's floods (RFC 7782 section 5). Each
 * member's RBridge sends the floods that it ingresses itself, and the designated forwarder sends
 * all others. So a flood reaches the bond once, and never returns to it.
 */
@Value.Immutable
public interface LagPort {
    EgressPort egressPort();

    /**
     * The aggregation's ports on this switch, this one included. Their frames never leave by it.
     */
    ImmutableSet<PortNumber> members();

    /** It sends the frames that its own switch has ingressed. */
    boolean local();

    /** It sends the frames that any other RBridge has ingressed, except the peers. */
    boolean designated();

    /** The other RBridges with a member, which send their own floods. */
    ImmutableSet<Nickname> peers();

    /** Whether it sends a frame that its own switch has ingressed at a port. */
    default boolean sendsFrom(PortNumber arrival) {
        return local() && !members().contains(arrival);
    }

    /** Whether it sends a frame that another RBridge has ingressed. */
    default boolean sendsFrom(Nickname ingress) {
        return designated() && !peers().contains(ingress);
    }
}
