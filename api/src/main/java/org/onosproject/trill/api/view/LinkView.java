package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;

/** A cable or a bridged LAN, with the ports of ours that hear each other on it. */
@Value.Immutable
@JsonDeserialize(as = ImmutableLinkView.class)
public interface LinkView {
    /** What is on the link. */
    enum Kind {
        /** One port of ours, and no other RBridge. */
        EDGE,
        /** Several RBridge ports that offer end-station service. */
        LAN,
        /** No end-station service. */
        TRUNK
    }

    /** The name of the link's lowest port. */
    @JsonProperty
    String id();

    @JsonProperty
    Kind kind();

    @JsonProperty
    List<ConnectPoint> ports();

    @JsonProperty
    List<ForeignView> foreign();

    /** TRILL Data crosses it now. */
    @JsonProperty
    boolean carriesTrill();

    /**
     * A trunk that once carried TRILL Data and no longer does, or another link all of whose ports
     * are down. Its ports need not be up.
     */
    @JsonProperty
    @Value.Default
    default boolean down() {
        return false;
    }

    /**
     * What finds a silent failure of a trunk: "bfd" if that runs at every end, and "probes". It is
     * empty for a link that is no trunk between our switches.
     */
    @JsonProperty
    @Value.Default
    default List<String> watchedBy() {
        return List.of();
    }

    /** The port that won the election, or the MAC address of a foreign one. */
    @JsonProperty
    @Nullable String drb();

    @JsonProperty
    int designatedVlan();

    /** Sets of VLANs that the LAN maps into each other. Each set has one forwarder. */
    @JsonProperty
    List<String> mappedVlans();

    @JsonProperty
    List<ForwarderView> forwarders();

    /** What each of {@link #ports} does on the link. */
    @JsonProperty
    @Value.Default
    default List<LinkMemberView> members() {
        return List.of();
    }
}
