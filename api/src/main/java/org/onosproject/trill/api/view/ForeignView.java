package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;

/** A port of an RBridge that we do not control. */
@Value.Immutable
@JsonDeserialize(as = ImmutableForeignView.class)
public interface ForeignView {
    @JsonProperty
    MacAddress mac();

    @JsonProperty
    String systemId();

    @JsonProperty
    @Nullable Nickname nickname();

    @JsonProperty
    int drbPriority();

    /** Its Hellos list a port of ours. */
    @JsonProperty
    boolean twoWay();
}
