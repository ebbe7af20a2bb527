package org.onosproject.trill.core.link.model;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** The VLAN in which one port sends a frame, and the VLAN in which another port receives it. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableVlanPair.class)
public interface VlanPair {
    int sent();

    int arrived();
}
