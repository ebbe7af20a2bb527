package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableMap;
import java.util.Optional;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.config.EndpointConfig;

/** An endpoint for which we are Appointed Forwarder, with the state of its gate. */
@Tuple
@Value.Immutable
public interface Attachment {
    /** What passes between the link and the label. */
    enum Gate {
        SHUT,
        /** Shut, but source addresses are learned. */
        LEARNING,
        OPEN
    }

    Endpoint endpoint();

    Label label();

    boolean untagged();

    ImmutableMap<Integer, Integer> priorityMap();

    Gate gate();

    @Value.Default
    @Value.Parameter(false)
    default EndpointConfig config() {
        return EndpointConfig.defaults();
    }

    /** Present if the port is a member of a link aggregation. */
    @Value.Default
    @Value.Parameter(false)
    default @Nullable LagShare share() {
        return null;
    }

    /** The name of that aggregation. */
    default Optional<String> lag() {
        return Optional.ofNullable(share()).map(LagShare::lag);
    }

    default EgressPort egressPort() {
        return ImmutableEgressPort.of(endpoint().port().port(), endpoint().vlan(), untagged());
    }
}
