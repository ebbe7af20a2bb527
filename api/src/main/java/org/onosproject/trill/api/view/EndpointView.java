package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.config.TenantEndpoint;

/** An endpoint that is in force, with its own state. */
@Value.Immutable
@JsonDeserialize(as = ImmutableEndpointView.class)
public interface EndpointView {
    /** How far the switches have come with an endpoint. They are spelt as a tenant's states are. */
    enum State {
        /** It waits for something, which the reason names. */
        INSTALLING,
        /** The switches have confirmed its rules. Its port may still be down. */
        INSTALLED,
        /** No port has its name or matches its pattern. It opens when one appears. */
        ABSENT,
        /** Its port cannot serve it, for the reason given. It recovers when that ends. */
        FAILED
    }

    @JsonProperty
    String tenant();

    /** What the tenant's request says of it. */
    @JsonProperty
    TenantEndpoint endpoint();

    @JsonProperty
    @JsonSerialize(using = ToStringSerializer.class)
    State state();

    /** What it waits for, or why it passes no frames. */
    @JsonProperty
    @Nullable String reason();

    /** Those of its ports that pass native frames now. */
    @JsonProperty
    List<Endpoint> open();
}
