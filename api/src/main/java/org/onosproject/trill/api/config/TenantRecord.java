package org.onosproject.trill.api.config;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Optional;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** The stored form of a tenant: its last request, and the result of that request. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTenantRecord.class)
public interface TenantRecord {
    @JsonProperty
    Tenant request();

    /** Every version of the configuration from this one on holds the request. */
    @JsonProperty
    long since();

    /** The application that owns the intent. If this is absent, the TRILL application owns it. */
    @JsonProperty
    @Nullable String owner();

    /**
     * The request that is in force, with its label. This is the last request that had no conflict.
     */
    @JsonProperty
    @Nullable Tenant inForce();

    /** Why the request is not in force. */
    @JsonProperty
    @Nullable String conflict();

    /**
     * Whether the campus allocated the label that stayed in force. Only a record with a conflict
     * says so, since any other has the request that tells.
     */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    @Value.Default
    default boolean labelAllocated() {
        return false;
    }

    /** The request that is in force, as it was made. It has a label only if it asked for one. */
    default Optional<Tenant> accepted() {
        return conflict() == null
                ? Optional.of(request())
                : Optional.ofNullable(inForce())
                        .map(
                                tenant ->
                                        labelAllocated()
                                                ? ImmutableTenant.copyOf(tenant).withLabel(null)
                                                : tenant);
    }
}
