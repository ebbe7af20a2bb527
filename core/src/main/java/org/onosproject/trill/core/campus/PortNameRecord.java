package org.onosproject.trill.core.campus;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;

/** The stored name of a port. With it, a later leader binds the port before its switch connects. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutablePortNameRecord.class)
interface PortNameRecord {
    ConnectPoint port();

    String name();

    /** The switch no longer has the port, but the campus still depends on its settings. */
    boolean deleted();
}
