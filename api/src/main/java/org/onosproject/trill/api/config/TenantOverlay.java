package org.onosproject.trill.api.config;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.RangeSet;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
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
        base.portDefaults()
                .labels()
                .values()
                .forEach(label -> users.putIfAbsent(label, "the configuration's portDefaults"));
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
     * @param withheld the values of labels that must not be chosen
     */
    Label freeLabel(long start, RangeSet<Integer> withheld) {
        VlanSet plain =
                Stream.concat(base.ports().values().stream(), Stream.of(base.portDefaults()))
                        .map(port -> port.vlans().minus(VlanSet.copyOf(port.labels().keySet())))
                        .reduce(PortConfig.defaults().vlans(), VlanSet::union);
        for (VlanSet highParts : List.of(VlanSet.ALL.minus(plain), plain)) {
            for (int high = VlanSet.MAX; high >= VlanSet.MIN; high--) {
                for (int i = 0; i < LOW_PARTS && highParts.contains(high); i++) {
                    Label label = Label.fine(high, Math.floorMod(start + i, LOW_PARTS));
                    if (!withheld.contains(label.value()) && !users.containsKey(label)) {
                        return label;
                    }
                }
            }
        }
        throw new IllegalStateException("the limits on a configuration leave most labels free");
    }

    /** The configuration, with the ports as the tenants need them and have left them. */
    CampusConfig result(Map<ConnectPoint, VlanSet> vacated) {
        Map<ConnectPoint, PortConfig> ports = new LinkedHashMap<>(base.ports());
        for (ConnectPoint port : Sets.union(claims.keySet(), vacated.keySet())) {
            ports.put(port, overlay(port, vacated.getOrDefault(port, VlanSet.NONE)));
        }
        return ImmutableCampusConfig.copyOf(base).withPorts(ports).withVacated(vacated);
    }

    /** The VLANs that an endpoint takes from its port: its own, and the one that it displaces. */
    static VlanSet taken(CampusConfig base, TenantEndpoint endpoint) {
        VlanSet own = VlanSet.of(endpoint.vlan());
        if (!endpoint.untagged()) {
            return own;
        }
        PortConfig port = ownSettings(base, endpoint.port());
        return hasDefaultVlan(port) ? own.union(port.vlans()) : own;
    }

    /** What the document gives a port that tenants use: no VLAN or mode but those it names. */
    private static PortConfig ownSettings(CampusConfig base, ConnectPoint id) {
        ImmutablePortConfig port = ImmutablePortConfig.copyOf(base.port(id));
        if (!base.portsWithOwnVlans().contains(id)) {
            port = port.withVlans(VlanSet.NONE).withUntagged(VlanSet.NO_VLAN).withLabels(Map.of());
        }
        return base.portsWithOwnMode().contains(id)
                ? port
                : port.withMode(PortConfig.Mode.AUTO).withTrunking(false);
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
        PortConfig port = ownSettings(base, wanted.port());
        if (base.rbridge(wanted.port().deviceId()).singleTag()) {
            return "the configuration makes this RBridge single-tag, so it has no labels";
        }
        if (port.mode() == PortConfig.Mode.TRUNK
                || port.mode() == PortConfig.Mode.P2P
                || port.mode() == PortConfig.Mode.DISABLED) {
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

    private PortConfig overlay(ConnectPoint id, VlanSet vacated) {
        PortConfig port = ownSettings(base, id);
        Map<TenantEndpoint, Tenant> claimed = claims.getOrDefault(id, Map.of());
        VlanSet kept = port.vlans().minus(vacated);
        for (TenantEndpoint claim : claimed.keySet()) {
            kept = kept.minus(taken(base, claim));
        }
        int untagged =
                claimed.keySet().stream()
                        .filter(TenantEndpoint::untagged)
                        .mapToInt(TenantEndpoint::vlan)
                        .findAny()
                        .orElse(kept.contains(port.untagged()) ? port.untagged() : VlanSet.NO_VLAN);
        VlanSet vlans =
                VlanSet.of(claimed.keySet().stream().mapToInt(TenantEndpoint::vlan)).union(kept);
        ImmutablePortConfig.Builder result =
                ImmutablePortConfig.builder()
                        .from(port)
                        .vlans(vlans)
                        .untagged(untagged)
                        .labels(Maps.filterKeys(port.labels(), kept::contains));
        if (vlans.isEmpty()) {
            result.mode(PortConfig.Mode.DISABLED).trunking(false);
        } else if (!vlans.contains(port.designatedVlan())) {
            result.designatedVlan(untagged != VlanSet.NO_VLAN ? untagged : vlans.first());
        }
        claimed.forEach(
                (claim, tenant) ->
                        result.putLabels(claim.vlan(), requireNonNull(tenant.label()))
                                .putEndpoints(claim.vlan(), settings(claim)));
        return result.build();
    }

    private static EndpointConfig settings(TenantEndpoint endpoint) {
        ImmutableEndpointConfig.Builder settings =
                ImmutableEndpointConfig.builder().macs(endpoint.macs());
        Optional.ofNullable(endpoint.stormControl()).ifPresent(settings::stormControl);
        Optional.ofNullable(endpoint.maxStations()).ifPresent(settings::maxStations);
        return settings.build();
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

    static String describe(Tenant tenant) {
        return "tenant \"" + tenant.name() + "\"";
    }
}
