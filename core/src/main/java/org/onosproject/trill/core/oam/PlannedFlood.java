package org.onosproject.trill.core.oam;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.trill.api.Endpoint;

/** A flood from one endpoint, with the endpoints that should get it. */
@Value.Immutable
public interface PlannedFlood {
    Endpoint origin();

    Flow flow();

    /** The endpoints to which the plan delivers it. */
    List<Endpoint> receivers();

    /** The label's other endpoints, to which the plan has no way, each with the reason. */
    ImmutableMap<Endpoint, String> cutOff();
}
