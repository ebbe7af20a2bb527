package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;

/** The counters for a monitor. Each page has the items that matter most, and the total of all. */
@Value.Immutable
@JsonDeserialize(as = ImmutableCounterSummary.class)
public interface CounterSummary {
    @JsonProperty
    @Value.Default
    default Page<PortCounters> ports() {
        return new Page<>(List.of(), 0);
    }

    @JsonProperty
    @Value.Default
    default Page<TrunkCounters> trunks() {
        return new Page<>(List.of(), 0);
    }

    @JsonProperty
    @Value.Default
    default Page<TenantCounters> tenants() {
        return new Page<>(List.of(), 0);
    }

    /** The frames that all ports have dropped, by {@link DropReason#code}. */
    @JsonProperty
    Map<String, Long> drops();

    /** From sending a switch an update until it confirms that. Learning is left out. */
    @JsonProperty
    @Value.Default
    default Histogram timeToConfirm() {
        return Histogram.empty();
    }

    /** From finding a trunk gone until every switch has confirmed the routes without it. */
    @JsonProperty
    @Value.Default
    default Histogram timeToRepair() {
        return Histogram.empty();
    }
}
