package org.onosproject.trill.api.config;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** What is stored of a tenant: what was last asked for, and what came of it. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTenantRecord.class)
public interface TenantRecord {
    @JsonProperty
    Tenant request();

    /** Every version of the configuration from this one on holds the request. */
    @JsonProperty
    long since();

    /** The application that owns the intent. Absent: this one. */
    @JsonProperty
    @Nullable String owner();

    /** The last request that met no conflict, with its label. */
    @JsonProperty
    @Nullable Tenant inForce();

    /** Why the request is not in force. */
    @JsonProperty
    @Nullable String conflict();
}
