package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Map;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;

/** One port of a switch. */
@Value.Immutable
@JsonDeserialize(as = ImmutablePortView.class)
public interface PortView {
    /** What the port carries. */
    enum Role {
        /** End-station service. */
        EDGE,
        /** TRILL Data. */
        TRUNK,
        /** End-station service and TRILL Data. */
        HYBRID,
        /** Nothing, for the reason given. */
        BLOCKED,
        /** Nothing: it has no carrier, or is shut down on its switch. */
        DOWN
    }

    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    MacAddress mac();

    @JsonProperty
    PortConfig.Mode mode();

    @JsonProperty
    Role role();

    @JsonProperty
    @Nullable String reason();

    /**
     * The ID of the port's link. A port that is down has no link, so this is the ID of its trunk,
     * or else the port's own name.
     */
    @JsonProperty
    String link();

    /** The enabled VLANs. */
    @JsonProperty
    VlanSet vlans();

    /** The VLANs whose native frames the port passes now. */
    @JsonProperty
    VlanSet forwarding();

    /** It sends real TRILL frames, natively or through the wire adapter. */
    @JsonProperty
    boolean speaksTrill();

    /** The spanning tree root that its BPDUs name. */
    @JsonProperty
    @Nullable String rootBridge();

    @JsonProperty
    int stations();

    /** Its share of {@link Status#counters()}. */
    @JsonProperty
    Map<String, Long> counters();

    /** The port's name on its switch. */
    @JsonProperty
    @Value.Default
    default @Nullable String name() {
        return null;
    }

    /** It is configured as an edge port, and has not had to fall back to the drafts' timers. */
    @JsonProperty
    @Value.Default
    default boolean edge() {
        return false;
    }

    /** The name of the link aggregation that it is a member of. */
    @JsonProperty
    @Value.Default
    default @Nullable String lag() {
        return null;
    }
}
