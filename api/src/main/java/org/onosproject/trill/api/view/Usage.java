package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;
import org.onosproject.net.intent.IntentState;

/** How many tenants the campus has, and how near it is to its limits. */
@Value.Immutable
@JsonDeserialize(as = ImmutableUsage.class)
public interface Usage {
    /** The number of tenants in each state that any has. */
    @JsonProperty
    Map<IntentState, Long> tenantStates();

    /** The number of tenants at each level of health that any has. */
    @JsonProperty
    Map<TenantHealth.Level, Long> tenantHealth();

    @JsonProperty
    List<LimitView> limits();
}
