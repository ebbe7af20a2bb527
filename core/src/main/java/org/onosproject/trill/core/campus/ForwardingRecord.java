package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Set;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.plan.DatapathFeatures;
import org.onosproject.trill.core.plan.ImmutableDatapathFeatures;

/** What one switch's test frames have shown. The plan depends on it, so a later leader needs it. */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableForwardingRecord.class)
interface ForwardingRecord {
    DeviceId device();

    /** The optional tests that pass. */
    Set<ForwardingTest> passing();

    /** The other tests that fail. */
    Set<ForwardingTest> failing();

    default DatapathFeatures features() {
        return ImmutableDatapathFeatures.of(
                passing().stream()
                        .filter(test -> test.kind() == Probe.Kind.ENCAPSULATION)
                        .map(test -> (int) test.subject())
                        .collect(toImmutableSet()),
                passing().stream().anyMatch(test -> test.kind() == Probe.Kind.RELABELLING));
    }
}
