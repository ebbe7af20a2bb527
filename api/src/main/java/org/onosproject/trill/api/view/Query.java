package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;

/**
 * Selects part of a long list. A filter that is absent, or that does not apply to the list, passes
 * every item.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableQuery.class)
public interface Query {
    @JsonProperty
    @Nullable Label label();

    /** A device ID or a switch's name. */
    @JsonProperty
    @Nullable DeviceId device();

    /** It may be a name, a range or a pattern. */
    @JsonProperty
    @Nullable ConnectPoint port();

    /**
     * Only these ports pass, each given by device ID and number. The campus turns {@link #port}
     * into this.
     */
    @JsonIgnore
    @Value.Default
    default @Nullable Set<ConnectPoint> among() {
        return null;
    }

    /** Part of a MAC address, in either case, with colons or as plain digits. */
    @JsonProperty
    @Nullable String mac();

    /** A tenant's name. */
    @JsonProperty
    @Value.Default
    default @Nullable String tenant() {
        return null;
    }

    /** Part of a tenant's name, in either case. */
    @JsonProperty
    @Value.Default
    default @Nullable String search() {
        return null;
    }

    /** Whether links also have the ports that once faced stations, and are down now. */
    @JsonProperty
    @Value.Default
    default boolean includeDown() {
        return false;
    }

    /** Filters on metadata, each {@code KEY} or {@code KEY=VALUE}. All must match. */
    @JsonProperty
    @Value.Default
    default List<String> metadata() {
        return List.of();
    }

    @JsonProperty
    @Value.Default
    default int offset() {
        return 0;
    }

    @JsonProperty
    @Value.Default
    default int limit() {
        return Integer.MAX_VALUE;
    }

    static Query all() {
        return ImmutableQuery.builder().build();
    }

    default boolean passes(Label candidate) {
        return label() == null || candidate.equals(label());
    }

    default boolean passes(ConnectPoint candidate) {
        Set<ConnectPoint> among = among();
        return (port() == null || candidate.equals(port()))
                && (among == null || among.contains(candidate))
                && (device() == null || candidate.deviceId().equals(device()));
    }

    default boolean passes(MacAddress candidate) {
        String part = mac();
        if (part == null) {
            return true;
        }
        boolean plain = part.length() > 2 && part.indexOf(':') < 0;
        String address = plain ? candidate.toString().replace(":", "") : candidate.toString();
        return address.contains(part.toUpperCase(Locale.ROOT));
    }
}
