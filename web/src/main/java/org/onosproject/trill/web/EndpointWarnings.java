package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.BadField;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;

/**
 * Finds the endpoints of a dry run that would be stored, but would pass no frames or would end a
 * trunk. They are not refused, because a port may be added or plugged in later.
 */
final class EndpointWarnings {
    private static final int MOST = 100;

    private final SwitchNames switches;
    private final List<RBridgeView> rbridges;
    private final ListMultimap<DeviceId, PortView> ports;
    private final Set<ConnectPoint> trunkEnds;

    private EndpointWarnings(SwitchNames switches, CampusViews campus) {
        this.switches = switches;
        rbridges = campus.rbridges();
        ports = Multimaps.index(campus.ports(Query.all()).items(), port -> port.port().deviceId());
        trunkEnds =
                campus.links(Query.all()).items().stream()
                        .filter(link -> link.kind() == LinkView.Kind.TRUNK)
                        .filter(link -> link.down() || link.carriesTrill())
                        .flatMap(link -> link.ports().stream())
                        .collect(toImmutableSet());
    }

    /** The first warnings about the tenants that an edit writes. */
    static List<BadField> of(Catalog edited, CampusViews campus) {
        List<Tenant> written =
                edited.changes().tenants().keySet().stream()
                        .flatMap(name -> edited.tenant(name).map(TenantRecord::inForce).stream())
                        .filter(tenant -> !tenant.endpoints().isEmpty())
                        .collect(toImmutableList());
        return written.isEmpty()
                ? List.of()
                : new EndpointWarnings(edited.switches(), campus).about(written);
    }

    private List<BadField> about(List<Tenant> tenants) {
        Map<ConnectPoint, Optional<String>> causes = new HashMap<>();
        List<BadField> found = new ArrayList<>();
        for (Tenant tenant : tenants) {
            for (int i = 0; i < tenant.endpoints().size() && found.size() < MOST; i++) {
                ConnectPoint port = tenant.endpoints().get(i).port();
                String cause = causes.computeIfAbsent(port, this::cause).orElse(null);
                if (cause != null) {
                    String path = Field.path("tenants", tenant.name()) + ".endpoints[" + i + "]";
                    found.add(new BadField(path + ".port", TrillJson.text(port), cause));
                }
            }
        }
        return found;
    }

    private Optional<String> cause(ConnectPoint given) {
        DeviceId owner = switches.find(given.deviceId()).orElse(given.deviceId());
        List<RBridgeView> owners =
                rbridges.stream()
                        .filter(rbridge -> switches.covers(owner, rbridge.device()))
                        .collect(toImmutableList());
        if (owners.isEmpty()) {
            return Optional.of(
                    SwitchNames.isPattern(owner)
                            ? "no switch matches " + owner
                            : "the campus has no switch " + owner);
        }
        if (owners.stream().allMatch(EndpointWarnings::isOutOfTouch)) {
            return Optional.of(owner + " has lost the controller");
        }
        PortSelector selector = PortSelector.of(given.port());
        List<PortView> meant =
                owners.stream()
                        .flatMap(rbridge -> ports.get(rbridge.device()).stream())
                        .filter(
                                port ->
                                        selector.matches(
                                                port.port().port(),
                                                requireNonNullElse(
                                                        port.name(), PortSelector.NO_NAME)))
                        .collect(toImmutableList());
        if (meant.isEmpty()) {
            return Optional.of(
                    PortSelector.isPlural(given)
                            ? "no port matches " + TrillJson.text(given)
                            : owner + " has no port " + selector);
        }
        return meant.stream()
                .map(PortView::port)
                .filter(trunkEnds::contains)
                .findFirst()
                .map(end -> TrillJson.text(end) + " is one end of a trunk")
                .or(() -> whyDown(meant));
    }

    private static boolean isOutOfTouch(RBridgeView rbridge) {
        return rbridge.state() == RBridgeView.State.LOST
                || rbridge.state() == RBridgeView.State.FENCED;
    }

    private static Optional<String> whyDown(List<PortView> meant) {
        if (!meant.stream().allMatch(port -> port.role() == PortView.Role.DOWN)) {
            return Optional.empty();
        }
        return Optional.of(
                meant.size() == 1
                        ? TrillJson.text(meant.get(0).port()) + " is down"
                        : "all " + meant.size() + " ports that match are down");
    }
}
