package org.onosproject.trill.api.config;

import java.util.Collection;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/** The endpoints that tenants have under one number, name, range or pattern. It is immutable. */
final class PortClaims {
    private static final PortClaims NONE = new PortClaims(TreePMap.empty(), null);

    private final PSortedMap<Integer, Claim> byVlan;
    private final @Nullable Claim untagged;

    private PortClaims(PSortedMap<Integer, Claim> byVlan, @Nullable Claim untagged) {
        this.byVlan = byVlan;
        this.untagged = untagged;
    }

    /** Adds the endpoints of a tenant that gives its switches by ID. */
    static PortIndex<PortClaims> add(
            PortIndex<PortClaims> claims, Tenant tenant, boolean labelAllocated) {
        PortIndex<PortClaims> index = claims;
        for (TenantEndpoint at : tenant.endpoints()) {
            PortClaims port = index.get(at.port()).orElse(NONE);
            Claim claim = new Claim(tenant, at, labelAllocated);
            index =
                    index.with(
                            at.port(),
                            new PortClaims(
                                    port.byVlan.plus(at.vlan(), claim),
                                    at.untagged() ? claim : port.untagged));
        }
        return index;
    }

    /** Undoes {@link #add}. */
    static PortIndex<PortClaims> remove(PortIndex<PortClaims> claims, Tenant tenant) {
        PortIndex<PortClaims> index = claims;
        for (TenantEndpoint at : tenant.endpoints()) {
            PortClaims port = index.get(at.port()).orElseThrow();
            PSortedMap<Integer, Claim> rest = port.byVlan.minus(at.vlan());
            index =
                    rest.isEmpty()
                            ? index.without(at.port())
                            : index.with(
                                    at.port(),
                                    new PortClaims(rest, at.untagged() ? null : port.untagged));
        }
        return index;
    }

    Collection<Claim> all() {
        return byVlan.values();
    }

    Optional<Claim> of(int vlan) {
        return Optional.ofNullable(byVlan.get(vlan));
    }

    /** Why another tenant cannot have this endpoint on the same port. */
    Optional<String> conflict(TenantEndpoint wanted) {
        return of(wanted.vlan())
                .or(() -> Optional.ofNullable(untagged))
                .flatMap(claim -> claim.conflict(wanted));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PortClaims && byVlan.equals(((PortClaims) other).byVlan);
    }

    @Override
    public int hashCode() {
        return byVlan.size();
    }
}
