package org.onosproject.trill.core.link;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.core.link.model.VlanPair;

/** What is stored of the VLANs in which a port of a guarded link hears another. */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableJoinRecord.class)
public interface JoinRecord {
    ConnectPoint sender();

    boolean whole();

    List<VlanPair> pairs();
}
