package org.onosproject.trill.app.compat;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** What a switch says of one meter. */
@Tuple
@Value.Immutable
public interface MeterReading {
    long id();

    /** In milliseconds. */
    long age();

    /** The frames that it has dropped since it was made. */
    long dropped();
}
