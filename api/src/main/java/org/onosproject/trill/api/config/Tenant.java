package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;

/** Endpoints that form one isolated network. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTenant.class)
public interface Tenant {
    int MAX_NAME = 64;

    @JsonProperty
    String name();

    /** If this is absent, the campus allocates a label, and the tenant keeps it. */
    @JsonProperty
    @Nullable Label label();

    @JsonProperty
    List<TenantEndpoint> endpoints();

    /** The caller's own keys and values. See {@link Metadata}. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    @Value.Default
    default Map<String, String> metadata() {
        return Map.of();
    }

    /** Whether the campus answers ARP requests and neighbour solicitations (RFC 8302). */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    @Value.Default
    default boolean arpSuppression() {
        return false;
    }

    /** Returns its argument, or throws if that cannot be the last part of a URL. */
    static String checkName(String name) {
        checkArgument(
                !name.isEmpty() && name.length() <= MAX_NAME && name.equals(Values.normalize(name)),
                "a name has 1 to %s characters, with only plain hyphens and single inner spaces",
                MAX_NAME);
        checkArgument(
                Values.PATH_SEGMENT.matcher(name).matches(),
                "a name has no /, \\, % or control character, and is not . or ..");
        return name;
    }

    @Value.Check
    default void check() {
        checkName(name());
        Metadata.check(metadata());
        Label label = label();
        checkArgument(
                label == null || label.isFine(),
                "a tenant has a fine-grained label, not %s",
                label);
    }
}
