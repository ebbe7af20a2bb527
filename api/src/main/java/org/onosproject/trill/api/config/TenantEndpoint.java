package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/** One C-VLAN of one port that belongs to a tenant. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableTenantEndpoint.class)
public interface TenantEndpoint {
    int MAX_MACS = 64;

    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    int vlan();

    /** The tenant's frames have no tag on this link. */
    @JsonProperty
    boolean untagged();

    /** The only source addresses that may send. If there are none, any address may. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    @JsonDeserialize(as = LinkedHashSet.class)
    @Value.Parameter(false)
    @Value.Default
    default Set<MacAddress> macs() {
        return Set.of();
    }

    /** These limits apply besides those of the port. */
    @JsonProperty
    @Value.Parameter(false)
    @Value.Default
    default @Nullable StormControl stormControl() {
        return null;
    }

    /** If this is absent, the port's setting applies. */
    @JsonProperty
    @Value.Parameter(false)
    @Value.Default
    default @Nullable Integer maxStations() {
        return null;
    }

    /** The caller's own keys and values. See {@link Metadata}. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    @Value.Parameter(false)
    @Value.Default
    default Map<String, String> metadata() {
        return Map.of();
    }

    static TenantEndpoint tagged(ConnectPoint port, int vlan) {
        return ImmutableTenantEndpoint.of(port, vlan, false);
    }

    static TenantEndpoint untagged(ConnectPoint port, int vlan) {
        return ImmutableTenantEndpoint.of(port, vlan, true);
    }

    default Endpoint endpoint() {
        return Endpoint.of(port(), vlan());
    }

    @Value.Check
    default void check() {
        VlanSet.checkVlan(vlan());
        Metadata.check(metadata());
        checkArgument(macs().size() <= MAX_MACS, "an endpoint has at most %s macs", MAX_MACS);
        macs().forEach(GuardReader::checkStationMac);
        Integer stations = maxStations();
        checkArgument(
                stations == null || (stations >= 0 && stations <= ConfigReader.MAX_STATIONS),
                "maxStations is 0 to %s",
                ConfigReader.MAX_STATIONS);
        StormControl limits = stormControl();
        for (StormControl.Traffic traffic : StormControl.Traffic.values()) {
            int rate = limits == null ? 0 : limits.limit(traffic).orElse(0);
            checkArgument(
                    rate >= 0 && rate <= GuardReader.MAX_FRAME_RATE,
                    "a limit of stormControl is 0 to %s",
                    GuardReader.MAX_FRAME_RATE);
        }
    }
}
