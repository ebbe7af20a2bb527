package org.onosproject.trill.app.northbound;

import com.google.common.base.Suppliers;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Query;

/** Finds the endpoints on a query's switch and port, however each of the two names them. */
final class EndpointFilter {
    private final SwitchNames switches;
    private final @Nullable DeviceId device;
    private final @Nullable ConnectPoint port;

    /** The ports that the query means. Only the leader knows which numbers have which names. */
    private final Supplier<List<PortView>> present;

    EndpointFilter(SwitchNames switches, Query query, CampusViews campus) {
        this.switches = switches;
        device = Optional.ofNullable(query.device()).map(switches::resolve).orElse(null);
        port = Optional.ofNullable(query.port()).map(switches::resolve).orElse(null);
        present =
                Suppliers.memoize(
                        () ->
                                campus.ports(
                                                ImmutableQuery.builder()
                                                        .device(query.device())
                                                        .port(query.port())
                                                        .build())
                                        .items());
    }

    boolean passes(ConnectPoint given) {
        DeviceId owner = switches.find(given.deviceId()).orElse(null);
        if (owner == null || (device != null && !switches.covers(owner, device))) {
            return false;
        }
        if (port == null || switches.overlap(new ConnectPoint(owner, given.port()), port)) {
            return true;
        }
        PortSelector selector = PortSelector.of(given.port());
        return (PortSelector.isSymbolic(given) || PortSelector.isSymbolic(port))
                && present.get().stream()
                        .anyMatch(
                                view ->
                                        switches.covers(owner, view.port().deviceId())
                                                && selector.matches(
                                                        view.port().port(),
                                                        Objects.requireNonNullElse(
                                                                view.name(),
                                                                PortSelector.NO_NAME)));
    }
}
