package org.onosproject.trill.campus;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Set;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;

/** What one switch's test frames have shown. The plan depends on it, so a later leader needs it. */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableForwardingRecord.class)
interface ForwardingRecord {
    DeviceId device();

    Set<Integer> provenEthertypes();

    Set<ForwardingTest> failing();
}
