package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableMap;
import org.immutables.value.Value;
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
}
