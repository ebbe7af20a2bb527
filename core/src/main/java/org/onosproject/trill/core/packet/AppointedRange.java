package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkArgument;

import org.immutables.value.Value;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/** One record of an Appointed Forwarders sub-TLV (RFC 7176 section 2.2.3). */
@Tuple
@Value.Immutable
public interface AppointedRange {
    Nickname appointee();

    /** The raw 12-bit start. */
    int first();

    /** The raw 12-bit end. */
    int last();

    /**
     * A range that includes 0 or 4095 holds for the rest of it; one that runs backwards is empty.
     */
    default VlanSet vlans() {
        return IsIs.vlansBetween(first(), last());
    }

    @Value.Check
    default void check() {
        checkArgument((first() | last()) >> 12 == 0, "the ends of a range are 0 to 4095");
    }
}
