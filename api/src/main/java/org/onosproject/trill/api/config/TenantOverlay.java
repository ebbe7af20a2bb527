package org.onosproject.trill.api.config;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/**
 * Adds tenants to the ports of a configuration, and finds where they conflict with it or with each
 * other.
 */
final class TenantOverlay {
    static final String ONE_VLAN_A_PORT =
            "the tenant already has this port, and two VLANs of one port cannot map to one label";

    private static final int LOW_PARTS = 4096;

    private final CampusConfig base;

    /** Names the user of each label, in words that can begin an error message. */
    private final Map<Label, String> users = new HashMap<>();

    private final Map<ConnectPoint, Map<TenantEndpoint, Tenant>> claims = new LinkedHashMap<>();

    TenantOverlay(CampusConfig base) {
        this.base = base;
        base.ports()
                .forEach(
                        (port, config) -> {
                            String user = "the configuration of " + TrillJson.text(port);
                            config.labels()
                                    .values()
                                    .forEach(label -> users.putIfAbsent(label, user));
                        });
    }

    /** Adds a tenant that has its label, unless it conflicts. Returns the conflicts. */
    List<BadField> add(Tenant tenant) {
        Label label = requireNonNull(tenant.label());
        String path = Field.path("tenants", tenant.name());
        List<BadField> conflicts = new ArrayList<>();
        if (!base.profile().allows(label)) {
            conflicts.add(
                    new BadField(
                            path + ".label",
                            label.toString(),
                            ConfigReader.notInProfile(label, base.profile())));
        } else if (users.containsKey(label)) {
            conflicts.add(
                    new BadField(
                            path + ".label",
                            label.toString(),
                            users.get(label) + " uses this label"));
        }
        Set<ConnectPoint> ports = new HashSet<>();
        for (int i = 0; i < tenant.endpoints().size(); i++) {
            TenantEndpoint endpoint = tenant.endpoints().get(i);
            String cause = ports.add(endpoint.port()) ? conflict(endpoint) : ONE_VLAN_A_PORT;
            if (cause != null) {
                String where = TrillJson.text(endpoint.port()) + " VLAN " + endpoint.vlan();
                conflicts.add(new BadField(path + ".endpoints[" + i + "]", where, cause));
            }
        }
        if (conflicts.isEmpty()) {
            users.put(label, describe(tenant));
            for (TenantEndpoint endpoint : tenant.endpoints()) {
                claims.computeIfAbsent(endpoint.port(), port -> new LinkedHashMap<>())
                        .put(endpoint, tenant);
            }
        }
        return conflicts;
    }

    /**
     * A label that nothing uses. Its X is no port's plain VLAN if that can be helped, because the
     * two may conflict.
     *
     * @param start where the search for Y begins
     */
    Label freeLabel(long start) {
        VlanSet plain =
                base.ports().values().stream()
                        .map(port -> port.vlans().minus(VlanSet.copyOf(port.labels().keySet())))
                        .reduce(PortConfig.defaults().vlans(), VlanSet::union);
        for (VlanSet highParts : List.of(VlanSet.ALL.minus(plain), plain)) {
            for (int high = VlanSet.MAX; high >= VlanSet.MIN; high--) {
                for (int i = 0; i < LOW_PARTS && highParts.contains(high); i++) {
                    Label label = Label.fine(high, Math.floorMod(start + i, LOW_PARTS));
                    if (!users.containsKey(label)) {
                        return label;
                    }
                }
            }
        }
        throw new IllegalStateException("the limits on a configuration leave most labels free");
    }

    /** The configuration, with the ports as the tenants need them. */
    CampusConfig result() {
        Map<ConnectPoint, PortConfig> ports = new LinkedHashMap<>(base.ports());
        claims.forEach((port, claimed) -> ports.put(port, overlay(base.port(port), claimed)));
        return ImmutableCampusConfig.copyOf(base).withPorts(ports);
    }

    private @Nullable String conflict(TenantEndpoint wanted) {
        for (Map.Entry<TenantEndpoint, Tenant> claim :
                claims.getOrDefault(wanted.port(), Map.of()).entrySet()) {
            if (claim.getKey().vlan() == wanted.vlan()) {
                return describe(claim.getValue()) + " has this endpoint";
            }
            if (claim.getKey().untagged() && wanted.untagged()) {
                return describe(claim.getValue()) + " has the untagged frames of this port";
            }
        }
        PortConfig port = base.port(wanted.port());
        if (base.rbridge(wanted.port().deviceId()).singleTag()) {
            return "the configuration makes this RBridge single-tag, so it has no labels";
        }
        if (port.mode() == PortConfig.Mode.TRUNK || port.mode() == PortConfig.Mode.P2P) {
            return "the configuration gives this port the mode "
                    + TrillJson.word(port.mode())
                    + ", which serves no stations";
        }
        if (port.labels().containsKey(wanted.vlan())) {
            return "the configuration maps this VLAN to label " + port.label(wanted.vlan());
        }
        boolean taggingAgrees =
                port.untagged() == VlanSet.NO_VLAN
                        || wanted.untagged() == (port.untagged() == wanted.vlan());
        return taggingAgrees || hasDefaultVlan(port)
                ? null
                : "the configuration makes VLAN "
                        + port.untagged()
                        + " the untagged one of this port";
    }

    private static PortConfig overlay(PortConfig port, Map<TenantEndpoint, Tenant> claimed) {
        boolean displaced =
                hasDefaultVlan(port)
                        && claimed.keySet().stream()
                                .anyMatch(
                                        claim ->
                                                claim.untagged()
                                                        || claim.vlan() == port.untagged());
        int untagged =
                claimed.keySet().stream()
                        .filter(TenantEndpoint::untagged)
                        .mapToInt(TenantEndpoint::vlan)
                        .findAny()
                        .orElse(displaced ? VlanSet.NO_VLAN : port.untagged());
        VlanSet vlans =
                VlanSet.of(claimed.keySet().stream().mapToInt(TenantEndpoint::vlan))
                        .union(displaced ? VlanSet.NONE : port.vlans());
        ImmutablePortConfig.Builder result =
                ImmutablePortConfig.builder().from(port).vlans(vlans).untagged(untagged);
        if (!vlans.contains(port.designatedVlan())) {
            result.designatedVlan(untagged != VlanSet.NO_VLAN ? untagged : vlans.first());
        }
        claimed.forEach(
                (claim, tenant) -> result.putLabels(claim.vlan(), requireNonNull(tenant.label())));
        return result.build();
    }

    /**
     * Whether the port has only the default, untagged VLAN 1. Such a port loses that VLAN if a
     * tenant needs VLAN 1 or the untagged frames.
     */
    private static boolean hasDefaultVlan(PortConfig port) {
        PortConfig defaults = PortConfig.defaults();
        return port.vlans().equals(defaults.vlans())
                && port.untagged() == defaults.untagged()
                && port.labels().isEmpty();
    }

    private static String describe(Tenant tenant) {
        return "tenant \"" + tenant.name() + "\"";
    }
}
