package org.onosproject.trill.api.config;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;

/** How much the tenants use of all that {@link TenantLimits} bounds. It is immutable. */
final class TenantUsage {
    static final TenantUsage NONE = new TenantUsage(0, 0, 0, HashTreePMap.empty());

    /** The OpenFlow pipeline has three for the gate, and two for its label. */
    private static final int RULES_OF_ARP_SUPPRESSION = 5;

    final int tenants;
    final int endpoints;
    final long text;

    /** By a switch's ID. A pattern of switches counts as a switch of its own. */
    final PMap<DeviceId, Long> rules;

    private TenantUsage(int tenants, int endpoints, long text, PMap<DeviceId, Long> rules) {
        this.tenants = tenants;
        this.endpoints = endpoints;
        this.text = text;
        this.rules = rules;
    }

    /**
     * Adds a record of so many characters, and what is in force of it, with its switches given by
     * ID.
     */
    TenantUsage plus(int length, @Nullable Tenant inForce) {
        return add(1, length, inForce);
    }

    TenantUsage minus(int length, @Nullable Tenant inForce) {
        return add(-1, length, inForce);
    }

    private TenantUsage add(int sign, int length, @Nullable Tenant inForce) {
        List<TenantEndpoint> all = inForce == null ? List.of() : inForce.endpoints();
        int suppression =
                inForce != null && inForce.arpSuppression() ? RULES_OF_ARP_SUPPRESSION : 0;
        PMap<DeviceId, Long> sums = rules;
        for (TenantEndpoint endpoint : all) {
            DeviceId device = endpoint.port().deviceId();
            long sum = sums.getOrDefault(device, 0L) + sign * (rules(endpoint) + suppression);
            sums = sum == 0 ? sums.minus(device) : sums.plus(device, sum);
        }
        return new TenantUsage(
                tenants + sign, endpoints + sign * all.size(), text + (long) sign * length, sums);
    }

    /** Only the switch knows how many ports a range or a pattern means, so each counts as one. */
    private static long rules(TenantEndpoint endpoint) {
        StormControl limits = endpoint.stormControl();
        long storm =
                limits == null
                        ? 0
                        : Stream.of(StormControl.Traffic.values())
                                .flatMap(traffic -> limits.limit(traffic).stream())
                                .count();
        return TenantLimits.RULES_OF_AN_ENDPOINT
                + storm
                + (endpoint.untagged() ? 2 + 3L * endpoint.macs().size() : endpoint.macs().size());
    }
}
