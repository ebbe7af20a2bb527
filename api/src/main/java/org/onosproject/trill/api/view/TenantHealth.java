package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Tuple;

/** Whether a tenant's frames get through, and if not, why. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableTenantHealth.class)
public interface TenantHealth {
    /** How much of the tenant works. */
    enum Level {
        /** Every endpoint is served, and nothing is known to lose frames between them. */
        HEALTHY,
        /** Some of its frames are lost, or may be. */
        DEGRADED,
        /** No two of its endpoints can exchange frames. */
        DOWN
    }

    @JsonProperty
    Level level();

    /** Why the tenant is not healthy. It is absent for a healthy tenant. */
    @JsonProperty
    @Nullable String reason();
}
