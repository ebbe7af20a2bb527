package org.onosproject.trill.core.link.model;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Set;
import org.immutables.value.Value;
import org.onosproject.trill.api.Nickname;

/** Which floods a member of a link aggregation sends to the bond (RFC 7782 section 5). */
@Value.Immutable
@Value.Style(jdkOnly = true, allParameters = true)
@JsonDeserialize(as = ImmutableFloodRole.class)
public interface FloodRole {
    /** Those that its own RBridge has ingressed. */
    boolean local();

    /** Those of all other RBridges, except the peers. */
    boolean designated();

    /** The other RBridges whose members may be taking frames from the bond. */
    Set<Nickname> peers();

    static FloodRole none() {
        return ImmutableFloodRole.of(false, false, Set.of());
    }

    /** The role of a port that is in no aggregation. */
    static FloodRole all() {
        return ImmutableFloodRole.of(true, true, Set.of());
    }
}
