package org.onosproject.trill.api.config;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.TrillJson;

/** Finds where a tenant conflicts with the configuration document, or with the tenants in force. */
final class TenantConflicts {
    static final String ONE_VLAN_A_PORT =
            "the tenant already has this port, and two VLANs of one port cannot map to one label";

    static final String SINGLE_TAG =
            "the configuration makes this RBridge single-tag, so it has no labels";

    private final DecodedDocument document;
    private final PortIndex<PortClaims> claims;
    private final UsedLabels labels;
    private final Function<TenantEndpoint, Optional<String>> further;
    private final List<BadField> found = new ArrayList<>();

    /** The tenant's own endpoints so far. */
    private PortIndex<TenantEndpoint> own;

    /** The function gives any further reason against an endpoint, whose switch is given by ID. */
    TenantConflicts(
            DecodedDocument document,
            PortIndex<PortClaims> claims,
            UsedLabels labels,
            Function<TenantEndpoint, Optional<String>> further) {
        this.document = document;
        this.claims = claims;
        this.labels = labels;
        this.further = further;
        own = new PortIndex<>(document.switches);
    }

    /** Call it once, for a tenant that has its label. */
    List<BadField> of(Tenant tenant) {
        Label label = requireNonNull(tenant.label());
        conflict(label).ifPresent(cause -> add(tenant, "label", label.toString(), cause));
        for (int i = 0; i < tenant.endpoints().size(); i++) {
            TenantEndpoint endpoint = tenant.endpoints().get(i);
            String cause = conflict(endpoint).orElse(null);
            if (cause != null) {
                add(
                        tenant,
                        "endpoints[" + i + "]",
                        TrillJson.text(endpoint.port()) + " VLAN " + endpoint.vlan(),
                        cause);
            }
        }
        return found;
    }

    /** The conflicts in one line, as a record keeps them. */
    static String describe(List<BadField> conflicts) {
        return conflicts.stream()
                .map(conflict -> conflict.value() + ": " + conflict.cause())
                .collect(joining("; "));
    }

    private void add(Tenant tenant, String key, String value, String cause) {
        found.add(new BadField(Field.path("tenants", tenant.name()) + "." + key, value, cause));
    }

    private Optional<String> conflict(Label label) {
        Profile profile = document.config.profile();
        if (!profile.allows(label)) {
            return Optional.of(ConfigReader.notInProfile(label, profile));
        }
        return Optional.ofNullable(document.labelUsers.get(label))
                .or(() -> Optional.ofNullable(labels.tenants().get(label)).map(Claim::describe))
                .map(user -> user + " uses this label");
    }

    private Optional<String> conflict(TenantEndpoint given) {
        ConnectPoint port;
        try {
            port = document.switches.checked(given.port());
        } catch (IllegalArgumentException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
        if (own.overlapping(port).findAny().isPresent()) {
            return Optional.of(ONE_VLAN_A_PORT);
        }
        TenantEndpoint wanted = ImmutableTenantEndpoint.copyOf(given).withPort(port);
        own = own.with(port, wanted);
        return claims.overlapping(port)
                .flatMap(item -> item.value.conflict(wanted).stream())
                .findFirst()
                .or(() -> hasSingleTagSwitch(port) ? Optional.of(SINGLE_TAG) : Optional.empty())
                .or(
                        () ->
                                document.ports
                                        .applying(port)
                                        .flatMap(entry -> conflict(entry, wanted).stream())
                                        .findFirst())
                .or(() -> further.apply(wanted));
    }

    private boolean hasSingleTagSwitch(ConnectPoint port) {
        return PortReader.hasSingleTagSwitch(port, document.config.rbridges(), document.switches);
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
}
