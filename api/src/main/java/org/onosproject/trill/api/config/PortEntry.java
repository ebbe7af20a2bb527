package org.onosproject.trill.api.config;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/** What the document says of a port, and what becomes of that when tenants use the port. */
final class PortEntry {
    final PortConfig settings;
    final boolean namesVlans;
    final boolean namesMode;

    /** The entry under a key of the document, or the defaults if there is none. */
    PortEntry(CampusConfig document, ConnectPoint key) {
        settings = document.port(key);
        namesVlans = document.portsWithOwnVlans().contains(key);
        namesMode = document.portsWithOwnMode().contains(key);
    }

    boolean isSameAs(PortEntry other) {
        return settings.equals(other.settings)
                && namesVlans == other.namesVlans
                && namesMode == other.namesMode;
    }

    /** What the document gives a port that tenants use: no VLAN or mode but those it names. */
    private PortConfig ownSettings() {
        ImmutablePortConfig port = ImmutablePortConfig.copyOf(settings);
        if (!namesVlans) {
            port = port.withVlans(VlanSet.NONE).withUntagged(VlanSet.NO_VLAN).withLabels(Map.of());
        }
        return namesMode
                ? port
                : port.withMode(PortConfig.Mode.AUTO).withTrunking(false).withPeering(false);
    }

    /** The VLANs that an endpoint takes from the port: its own, and the one that it displaces. */
    VlanSet taken(TenantEndpoint endpoint) {
        VlanSet own = VlanSet.of(endpoint.vlan());
        return endpoint.untagged() && hasDefaultVlan() ? own.union(settings.vlans()) : own;
    }

    /**
     * Whether the entry names only the default, untagged VLAN 1. The port loses that VLAN if a
     * tenant needs VLAN 1 or the untagged frames.
     */
    private boolean hasDefaultVlan() {
        PortConfig defaults = PortConfig.defaults();
        return namesVlans
                && settings.vlans().equals(defaults.vlans())
                && settings.untagged() == defaults.untagged()
                && settings.labels().isEmpty();
    }

    /**
     * Whether a port would have a VLAN that a mark on these VLANs keeps shut. Without VLANs of its
     * own, it would have the default one.
     */
    boolean opens(VlanSet vacated) {
        return !servesNoStations()
                && (namesVlans
                        ? settings.vlans().intersects(vacated)
                        : !settings.vlans().isEmpty());
    }

    boolean servesNoStations() {
        return namesMode
                && (settings.mode() == PortConfig.Mode.TRUNK
                        || settings.mode() == PortConfig.Mode.P2P
                        || settings.mode() == PortConfig.Mode.DISABLED);
    }

    /** Why the port cannot have this endpoint. */
    Optional<String> conflict(TenantEndpoint wanted) {
        PortConfig port = ownSettings();
        if (servesNoStations()) {
            return Optional.of(
                    "the configuration gives this port the mode "
                            + TrillJson.word(port.mode())
                            + ", which serves no stations");
        }
        if (port.labels().containsKey(wanted.vlan())) {
            return Optional.of(
                    "the configuration maps this VLAN to label " + port.label(wanted.vlan()));
        }
        boolean taggingAgrees =
                port.untagged() == VlanSet.NO_VLAN
                        || wanted.untagged() == (port.untagged() == wanted.vlan());
        return taggingAgrees || hasDefaultVlan()
                ? Optional.empty()
                : Optional.of(
                        "the configuration makes VLAN "
                                + port.untagged()
                                + " the untagged one of this port");
    }

    /**
     * The settings with these endpoints, and without those of its own VLANs that are to be shut.
     */
    PortConfig overlay(List<Claim> claims, VlanSet shut) {
        PortConfig port = ownSettings();
        List<TenantEndpoint> endpoints = Lists.transform(claims, claim -> claim.endpoint);
        VlanSet kept = port.vlans().minus(shut);
        for (TenantEndpoint endpoint : endpoints) {
            kept = kept.minus(taken(endpoint));
        }
        int untagged =
                endpoints.stream()
                        .filter(TenantEndpoint::untagged)
                        .mapToInt(TenantEndpoint::vlan)
                        .findAny()
                        .orElse(kept.contains(port.untagged()) ? port.untagged() : VlanSet.NO_VLAN);
        VlanSet vlans = VlanSet.of(endpoints.stream().mapToInt(TenantEndpoint::vlan)).union(kept);
        ImmutablePortConfig.Builder result =
                ImmutablePortConfig.builder()
                        .from(port)
                        .vlans(vlans)
                        .untagged(untagged)
                        .labels(Maps.filterKeys(port.labels(), kept::contains));
        if (vlans.isEmpty()) {
            result.mode(PortConfig.Mode.DISABLED).trunking(false).peering(false);
        } else if (!vlans.contains(port.designatedVlan())) {
            result.designatedVlan(untagged != VlanSet.NO_VLAN ? untagged : vlans.first());
        }
        for (Claim claim : claims) {
            result.putLabels(claim.endpoint.vlan(), claim.label())
                    .putEndpoints(claim.endpoint.vlan(), claim.settings());
        }
        return result.build();
    }
}
