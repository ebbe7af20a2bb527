package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.VlanSet;

/** A link aggregation: ports, on one switch or several, that lead to one bond. */
@Value.Immutable
@JsonDeserialize(as = ImmutableLagView.class)
public interface LagView {
    /** The ports' {@code lag}, or else a name made from the LACP partner's address and key. */
    @JsonProperty
    String name();

    /** The system address of the LACP partner. A static aggregation has none. */
    @JsonProperty
    @Nullable MacAddress partner();

    /** The VLANs whose frames it passes now. */
    @JsonProperty
    VlanSet forwarding();

    @JsonProperty
    List<LagMemberView> members();
}
