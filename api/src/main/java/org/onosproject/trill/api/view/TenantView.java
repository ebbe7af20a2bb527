package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.TenantEndpoint;

/** A tenant, and how far it has come. */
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
    TenantHealth.@Nullable Level health();

    /** Why it is not healthy. */
    @JsonProperty
    @Nullable String healthReason();

    /** Absent if no request of this tenant is in force. */
    @JsonProperty
    @Nullable Label label();

    /** Those in force. After a request that conflicts, these are the earlier ones. */
    @JsonProperty
    List<TenantEndpoint> endpoints();

    /** The endpoints whose gate is open. */
    @JsonProperty
    List<Endpoint> open();

    @JsonProperty
    int stations();
}
