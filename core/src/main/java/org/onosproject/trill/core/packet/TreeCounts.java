package org.onosproject.trill.core.packet;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** The TREES sub-TLV (RFC 7176 section 2.3.3). */
@Tuple
@Value.Immutable
public interface TreeCounts {
    int toCompute();

    int maximum();

    int toUse();
}
