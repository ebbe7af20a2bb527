package org.onosproject.trill.core.fdb;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;
import org.onosproject.trill.api.Endpoint;

/** The stored form of one domain's multicast state. Its timers restart when it is read. */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableGroupsRecord.class)
public interface GroupsRecord {
    SnoopingDomain scope();

    boolean pruning();

    List<Endpoint> routers();

    List<Endpoint> unheard();

    /** The listeners of each IP group. */
    Map<String, List<Endpoint>> listeners();
}
