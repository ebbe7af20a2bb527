package org.onosproject.trill.core.link.trunk;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;

/** What is stored of a trunk that has carried TRILL Data, whether or not it still does. */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableTrunkRecord.class)
public interface TrunkRecord {
    /** Two or more, in order. */
    List<ConnectPoint> ends();

    /** False if it crosses a LAN. */
    boolean cable();
}
