package org.onosproject.trill.api.config;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.RangeSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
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

    static final String SINGLE_TAG =
            "the configuration makes this RBridge single-tag, so it has no labels";

    private static final int LOW_PARTS = 4096;

    private final CampusConfig base;
    private final SwitchNames switches;
    private final PortEntries entries;

    /** Names the user of each label, in words that can begin an error message. */
    private final Map<Label, String> users = new HashMap<>();

    private final PortIndex<Claim> claims;
    private final List<Tenant> tenants = new ArrayList<>();

    TenantOverlay(CampusConfig base) {
        this.base = base;
        switches = SwitchNames.of(base);
        entries = new PortEntries(base);
        claims = new PortIndex<>(switches);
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
        PortIndex<TenantEndpoint> own = new PortIndex<>(switches);
        for (int i = 0; i < tenant.endpoints().size(); i++) {
            TenantEndpoint endpoint = tenant.endpoints().get(i);
            String cause = conflict(endpoint, own).orElse(null);
            if (cause != null) {
                String where = TrillJson.text(endpoint.port()) + " VLAN " + endpoint.vlan();
                conflicts.add(new BadField(path + ".endpoints[" + i + "]", where, cause));
            }
        }
        if (conflicts.isEmpty()) {
            users.put(label, describe(tenant));
            Tenant resolved = switches.resolve(tenant);
            tenants.add(resolved);
            resolved.endpoints().forEach(at -> claims.put(at.port(), new Claim(resolved, at)));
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
    CampusConfig result(List<VacatedMark> vacated) {
        return PortBinder.effective(
                ImmutablePortSources.builder()
                        .document(base)
                        .tenants(tenants)
                        .vacated(vacated)
                        .build());
    }

    /** Checks an endpoint, and adds it to those of its own tenant. */
    private Optional<String> conflict(TenantEndpoint given, PortIndex<TenantEndpoint> own) {
        ConnectPoint port;
        try {
            port = switches.checked(given.port());
        } catch (IllegalArgumentException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
        if (own.overlapping(port).findAny().isPresent()) {
            return Optional.of(ONE_VLAN_A_PORT);
        }
        TenantEndpoint wanted = ImmutableTenantEndpoint.copyOf(given).withPort(port);
        own.put(port, wanted);
        return claims.overlapping(port)
                .flatMap(claim -> claim.value.conflict(wanted).stream())
                .findFirst()
                .or(() -> hasSingleTagSwitch(port) ? Optional.of(SINGLE_TAG) : Optional.empty())
                .or(
                        () ->
                                entries.applying(port)
                                        .flatMap(entry -> conflict(entry, wanted).stream())
                                        .findFirst());
    }

    private boolean hasSingleTagSwitch(ConnectPoint port) {
        return PortReader.hasSingleTagSwitch(port, base.rbridges(), switches);
    }

    private static Optional<String> conflict(
            PortIndex.Item<PortEntry> entry, TenantEndpoint wanted) {
        return entry.value
                .conflict(wanted)
                .map(
                        cause ->
                                entry.key.equals(wanted.port())
                                        ? cause
                                        : cause + " (see its entry " + entry + ")");
    }

    static String describe(Tenant tenant) {
        return "tenant \"" + tenant.name() + "\"";
    }
}
