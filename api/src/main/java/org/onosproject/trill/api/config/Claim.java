package org.onosproject.trill.api.config;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;

/** An endpoint, with the tenant that has it. */
final class Claim {
    final String tenant;
    final TenantEndpoint endpoint;
    private final @Nullable Label label;
    private final boolean labelAllocated;
    private final boolean arpSuppression;

    Claim(Tenant tenant, TenantEndpoint endpoint, boolean labelAllocated) {
        this.labelAllocated = labelAllocated;
        this.tenant = tenant.name();
        this.label = tenant.label();
        this.arpSuppression = tenant.arpSuppression();
        this.endpoint = endpoint;
    }

    static String describe(String tenant) {
        return "tenant \"" + tenant + "\"";
    }

    Label label() {
        return requireNonNull(label);
    }

    EndpointConfig settings() {
        ImmutableEndpointConfig.Builder settings =
                ImmutableEndpointConfig.builder()
                        .macs(endpoint.macs())
                        .arpSuppression(arpSuppression)
                        .labelAllocated(labelAllocated);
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
                describe(tenant)
                        + what
                        + (endpoint.port().equals(wanted.port())
                                ? ""
                                : ", as " + TrillJson.text(endpoint.port())));
    }

    @Override
    public String toString() {
        return describe(tenant)
                + " has "
                + TrillJson.text(endpoint.port())
                + " VLAN "
                + endpoint.vlan()
                + (endpoint.untagged() ? " untagged" : "");
    }

    @Override
    public boolean equals(@Nullable Object other) {
        if (!(other instanceof Claim)) {
            return false;
        }
        Claim claim = (Claim) other;
        return tenant.equals(claim.tenant)
                && Objects.equals(label, claim.label)
                && labelAllocated == claim.labelAllocated
                && arpSuppression == claim.arpSuppression
                && endpoint.equals(claim.endpoint);
    }

    @Override
    public int hashCode() {
        return endpoint.hashCode();
    }
}
