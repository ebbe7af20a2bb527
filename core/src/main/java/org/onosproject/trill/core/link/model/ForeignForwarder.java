package org.onosproject.trill.core.link.model;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/** A foreign port that has said which VLANs it forwards on a link. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableForeignForwarder.class)
public interface ForeignForwarder {
    MacAddress mac();

    /** The 48-bit system ID. */
    long system();

    VlanSet vlans();
}
