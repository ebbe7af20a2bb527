package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;

/** A tenant, with its state and its health. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTenantView.class)
public interface TenantView {
    @JsonProperty
    String name();

    /** INSTALLING, INSTALLED or FAILED, spelt as ONOS spells them. */
    @JsonProperty
    @JsonSerialize(using = ToStringSerializer.class)
    IntentState state();

    /** Why it has failed, or what it waits for. */
    @JsonProperty
    @Nullable String reason();

    /** Whether its frames get through. The state says only whether the switches hold its rules. */
    @JsonProperty
    @Value.Default
    default TenantHealth.@Nullable Level health() {
        return null;
    }

    /** Why it is not healthy. */
    @JsonProperty
    @Value.Default
    default @Nullable String healthReason() {
        return null;
    }

    /** Absent if no request of this tenant is in force. */
    @JsonProperty
    @Nullable Label label();

    /**
     * The endpoints in force. If the last request had a conflict, these belong to the request that
     * stayed in force.
     */
    @JsonProperty
    List<TenantEndpoint> endpoints();

    /** The endpoints that pass native frames now. */
    @JsonProperty
    List<Endpoint> open();

    @JsonProperty
    int stations();

    /** The version of the configuration that last changed the tenant. */
    @JsonProperty
    @Value.Default
    default long version() {
        return 0;
    }

    /** The label again, if the campus has allocated it. */
    @JsonProperty
    @Value.Default
    default @Nullable Label allocatedLabel() {
        return null;
    }

    /** The metadata in force. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    @Value.Default
    default Map<String, String> metadata() {
        return Map.of();
    }

    /** Whether the request in force asks for ARP suppression. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    @Value.Default
    default boolean arpSuppression() {
        return false;
    }

    /** The last request, if it had a conflict and is therefore not in force. */
    @JsonProperty
    @Value.Default
    default @Nullable Tenant failedRequest() {
        return null;
    }
}
