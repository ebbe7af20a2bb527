package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;

/** The route from one of our switches to an RBridge that we do not control. */
@Value.Immutable
@JsonDeserialize(as = ImmutableForeignRouteView.class)
public interface ForeignRouteView {
    /** Our switch. */
    @JsonProperty
    DeviceId device();

    @JsonProperty
    String systemId();

    @JsonProperty
    @Nullable Nickname nickname();

    /** The sum of the metrics along a shortest path. */
    @JsonProperty
    long distance();

    /** The ports of our switch on which the shortest paths start. */
    @JsonProperty
    List<ConnectPoint> nextHops();

    /** The RBridge has set the overload bit, so no route passes through it. */
    @JsonProperty
    boolean overloaded();

    /** The RBridge reads only one tag, so it serves no fine-grained label. */
    @JsonProperty
    boolean singleTag();
}
