package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;

/** The frames of one tenant, at all its endpoints. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTenantCounters.class)
public interface TenantCounters {
    @JsonProperty
    String name();

    /** It is absent if no request of the tenant is in force. */
    @JsonProperty
    @Nullable Label label();

    /** What its gates have admitted. It is absent while the tenant is not in force. */
    @JsonProperty
    @Nullable Count in();

    /** What its endpoints were sent. A flood counts once for each endpoint that gets it. */
    @JsonProperty
    @Nullable Count out();

    /** When counting began, in milliseconds since 1970. Counts only rise while it stays. */
    @JsonProperty
    @Nullable Long since();

    @JsonProperty
    List<DropView> drops();
}
