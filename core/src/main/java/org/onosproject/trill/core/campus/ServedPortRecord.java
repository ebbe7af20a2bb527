package org.onosproject.trill.core.campus;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;

/** What is stored of a port that has been up and has faced stations, whether or not it is now. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableServedPortRecord.class)
interface ServedPortRecord {
    ConnectPoint port();

    /** Our other ports on its LAN, in order. */
    List<ConnectPoint> lan();
}
