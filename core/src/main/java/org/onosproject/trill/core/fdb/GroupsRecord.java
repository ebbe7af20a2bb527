package org.onosproject.trill.core.fdb;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;
import org.onosproject.trill.api.Endpoint;

/** What is stored of one scope's multicast state. Its timers start anew when it is read. */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableGroupsRecord.class)
public interface GroupsRecord {
    SnoopingDomain scope();

    boolean pruning();

    List<Endpoint> routers();

    List<Endpoint> unheard();

    /** By IP group. */
    Map<String, List<Endpoint>> listeners();
}
