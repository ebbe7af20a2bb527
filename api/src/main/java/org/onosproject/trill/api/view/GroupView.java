package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/** A multicast address that has listeners within a label. */
@Value.Immutable
@JsonDeserialize(as = ImmutableGroupView.class)
public interface GroupView {
    @JsonProperty
    Label label();

    @JsonProperty
    MacAddress mac();

    /** The IP groups that share the address. */
    @JsonProperty
    List<String> groups();

    @JsonProperty
    List<Endpoint> listeners();

    @JsonProperty
    List<Endpoint> routers();

    /**
     * If true, only listeners and routers get frames to this address. If false, the frames are
     * flooded.
     */
    @JsonProperty
    boolean pruned();
}
