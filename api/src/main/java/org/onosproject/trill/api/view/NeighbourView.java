package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Nickname;

/** The adjacency of one of our ports with a port of an RBridge that we do not control. */
@Value.Immutable
@JsonDeserialize(as = ImmutableNeighbourView.class)
public interface NeighbourView {
    /** The states of an adjacency in RFC 7177. One that is down is not listed. */
    enum State {
        /** The port hears the neighbour, whose Hellos do not list the port. */
        DETECT,
        /** Each hears the other, and the MTU test has not passed yet. */
        TWO_WAY,
        /** Each hears the other, and the MTU test has passed. */
        REPORT
    }

    /** Our port. */
    @JsonProperty
    ConnectPoint port();

    /** The address of the neighbour's port. */
    @JsonProperty
    MacAddress mac();

    @JsonProperty
    String systemId();

    @JsonProperty
    @Nullable Nickname nickname();

    @JsonProperty
    State state();

    @JsonProperty
    boolean pointToPoint();

    /** The neighbour is the link's DRB. */
    @JsonProperty
    boolean drb();

    /** The Holding Time of the neighbour's Hellos, in seconds. */
    @JsonProperty
    int holdingTime();

    /** The size of the MTU-probe that the neighbour has answered, or 0 if it has answered none. */
    @JsonProperty
    int mtu();

    /** TRILL Data crosses the adjacency. */
    @JsonProperty
    boolean carriesData();

    /** Why no TRILL Data crosses it. */
    @JsonProperty
    @Nullable String reason();
}
