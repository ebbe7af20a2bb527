package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** One TRILL unicast copy of a multi-destination frame (labelling draft, section 4.1). */
@Tuple
@Value.Immutable
public interface SerialCopy {
    Nickname egress();

    Hop hop();
}
