package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableMap;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Tuple;

/** How many of the frames that a switch's rules have dropped its master has reported. */
@Tuple
@Value.Immutable
public interface DropTotals {
    DeviceId device();

    /** By the rule's cookie. A rule that has dropped nothing is left out. */
    ImmutableMap<Long, Long> frames();
}
