package org.onosproject.trill.app.northbound;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VersionGoneException;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutableCatalogPatch;
import org.onosproject.trill.api.config.ImmutableTenantEndpoint;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.app.store.ChangeBody;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.History;
import org.onosproject.trill.core.campus.ChangeScope;
import org.onosproject.trill.core.campus.ImmutableChangeScope;

/** Finds what a change concerns, from the history. */
final class ChangeScopes {
    /** A change of more endpoints is followed by their ports. */
    private static final int MAX_ENDPOINTS = 512;

    /** A change of more ports is followed by their switches. */
    private static final int MAX_PORTS = 2048;

    private final Map<Label, List<Endpoint>> endpoints = new LinkedHashMap<>();
    private final Set<ConnectPoint> ports = new LinkedHashSet<>();
    private final Set<DeviceId> switches = new LinkedHashSet<>();

    private ChangeScopes() {}

    /** The result is empty if the change may concern the whole campus. It may ask the storage. */
    static Optional<ChangeScope> of(ConfigStore store, long version) {
        DesiredState state =
                store.known().filter(known -> known.version() >= version).orElseGet(store::read);
        History history = store.history(state);
        try {
            ChangeView change = history.change(version);
            ChangeBody body = history.body(version);
            // Only removing or restoring the rules, or a confirmation, writes no object.
            return body.after().equals(CatalogPatch.empty()) && change.confirms() == null
                    ? Optional.empty()
                    : new ChangeScopes()
                            .find(body.before(), body.after(), state.catalog().switches());
        } catch (VersionGoneException e) {
            return Optional.empty();
        }
    }

    private Optional<ChangeScope> find(
            CatalogPatch before, CatalogPatch after, SwitchNames present) {
        if (after.document() == null) {
            addTenants(before, present, after, present);
            return Optional.of(scope());
        }
        Catalog earlier = documentOf(before);
        Catalog later = documentOf(after);
        if (!campusWide(earlier.settings()).equals(campusWide(later.settings()))) {
            return Optional.empty();
        }
        addDocument(earlier.settings(), later.settings());
        addTenants(before, earlier.switches(), after, later.switches());
        return Optional.of(scope());
    }

    private static Catalog documentOf(CatalogPatch patch) {
        return Catalog.empty()
                .apply(ImmutableCatalogPatch.builder().document(patch.document()).build());
    }

    private static CampusConfig campusWide(CampusConfig config) {
        return ImmutableCampusConfig.builder()
                .from(config)
                .rbridges(Map.of())
                .ports(Map.of())
                .portsWithOwnVlans(ImmutableSet.of())
                .portsWithOwnMode(ImmutableSet.of())
                .appointments(List.of())
                .stations(List.of())
                .mirrors(ImmutableMap.of())
                .build();
    }

    private void addDocument(CampusConfig before, CampusConfig after) {
        differing(before.rbridges().entrySet(), after.rbridges().entrySet())
                .forEach(entry -> switches.add(entry.getKey()));
        differing(before.ports().entrySet(), after.ports().entrySet())
                .forEach(entry -> ports.add(entry.getKey()));
        ports.addAll(differing(before.portsWithOwnVlans(), after.portsWithOwnVlans()));
        ports.addAll(differing(before.portsWithOwnMode(), after.portsWithOwnMode()));
        differing(before.appointments(), after.appointments())
                .forEach(appointment -> ports.add(appointment.port()));
        differing(before.stations(), after.stations())
                .forEach(station -> ports.add(station.endpoint().port()));
        differing(before.mirrors().values(), after.mirrors().values())
                .forEach(mirror -> ports.add(mirror.to()));
    }

    private static <T> Set<T> differing(Collection<T> one, Collection<T> other) {
        return Sets.symmetricDifference(ImmutableSet.copyOf(one), ImmutableSet.copyOf(other));
    }

    private void addTenants(
            CatalogPatch before, SwitchNames earlier, CatalogPatch after, SwitchNames later) {
        Set<ConnectPoint> ofTenants = new HashSet<>();
        for (String name : after.tenants().keySet()) {
            for (Map.Entry<Label, TenantEndpoint> changed :
                    differing(
                            endpointsOf(before, name, earlier), endpointsOf(after, name, later))) {
                endpoints
                        .computeIfAbsent(changed.getKey(), label -> new ArrayList<>())
                        .add(changed.getValue().endpoint());
                ofTenants.add(changed.getValue().port());
            }
        }
        // The mark that follows from an endpoint's coming or going is confirmed with the endpoint.
        after.vacated().keySet().stream()
                .map(Values::port)
                .filter(port -> !ofTenants.contains(port))
                .forEach(ports::add);
    }

    /** Each endpoint in force with its label, with its switch's ID, and without its metadata. */
    private static List<Map.Entry<Label, TenantEndpoint>> endpointsOf(
            CatalogPatch patch, String name, SwitchNames names) {
        Tenant tenant = patch.tenant(name).map(TenantRecord::inForce).orElse(null);
        Label label = tenant == null ? null : tenant.label();
        if (tenant == null || label == null) {
            return List.of();
        }
        List<Map.Entry<Label, TenantEndpoint>> found = new ArrayList<>();
        for (TenantEndpoint at : tenant.endpoints()) {
            names.find(at.port().deviceId())
                    .map(device -> new ConnectPoint(device, at.port().port()))
                    .map(
                            port ->
                                    ImmutableTenantEndpoint.copyOf(at)
                                            .withPort(port)
                                            .withMetadata(Map.of()))
                    .ifPresent(plain -> found.add(Map.entry(label, plain)));
        }
        return found;
    }

    private ChangeScope scope() {
        if (endpoints.values().stream().mapToInt(List::size).sum() > MAX_ENDPOINTS) {
            Iterables.concat(endpoints.values()).forEach(at -> ports.add(at.port()));
            endpoints.clear();
        }
        if (ports.size() > MAX_PORTS) {
            ports.forEach(port -> switches.add(port.deviceId()));
            ports.clear();
        }
        return ImmutableChangeScope.builder()
                .endpoints(endpoints)
                .ports(ports)
                .switches(switches)
                .build();
    }
}
