package org.onosproject.trill.api.config;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;

/** An endpoint, with the tenant that has it. */
final class Claim {
    final Tenant tenant;
    final TenantEndpoint endpoint;

    Claim(Tenant tenant, TenantEndpoint endpoint) {
        this.tenant = tenant;
        this.endpoint = endpoint;
    }

    /** The claims of tenants that give their switches by ID. */
    static PortIndex<Claim> index(SwitchNames switches, Collection<Tenant> tenants) {
        PortIndex<Claim> claims = new PortIndex<>(switches);
        for (Tenant tenant : tenants) {
            tenant.endpoints().forEach(at -> claims.put(at.port(), new Claim(tenant, at)));
        }
        return claims;
    }

    Label label() {
        return requireNonNull(tenant.label());
    }

    EndpointConfig settings() {
        ImmutableEndpointConfig.Builder settings =
                ImmutableEndpointConfig.builder().macs(endpoint.macs());
        Optional.ofNullable(endpoint.stormControl()).ifPresent(settings::stormControl);
        Optional.ofNullable(endpoint.maxStations()).ifPresent(settings::maxStations);
        return settings.build();
    }

    /** What it asks of a port, however it names the port. */
    List<Object> demand() {
        return List.of(label(), endpoint.vlan(), endpoint.untagged(), settings());
    }

    /** Why another tenant cannot have this endpoint on the same port. */
    Optional<String> conflict(TenantEndpoint wanted) {
        String what;
        if (endpoint.vlan() == wanted.vlan()) {
            what = " has this endpoint";
        } else if (endpoint.untagged() && wanted.untagged()) {
            what = " has the untagged frames of this port";
        } else {
            return Optional.empty();
        }
        return Optional.of(
                TenantOverlay.describe(tenant)
                        + what
                        + (endpoint.port().equals(wanted.port())
                                ? ""
                                : ", as " + TrillJson.text(endpoint.port())));
    }

    @Override
    public String toString() {
        return TenantOverlay.describe(tenant)
                + " has "
                + TrillJson.text(endpoint.port())
                + " VLAN "
                + endpoint.vlan()
                + (endpoint.untagged() ? " untagged" : "");
    }
}
