package org.onosproject.trill.api.config;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/** One C-VLAN of one port that belongs to a tenant. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableTenantEndpoint.class)
public interface TenantEndpoint {
    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    int vlan();

    /** The tenant's frames have no tag on this link. */
    @JsonProperty
    boolean untagged();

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
    }
}
