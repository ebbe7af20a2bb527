package org.onosproject.trill.api.config;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.VlanSet;

/**
 * Works out the marks of the ports that tenants have left, for one edit.
 *
 * <p>A mark is filed under the number, name, range or pattern by which the tenant had the port. The
 * mark of a range or a pattern lists those of its ports that have been configured since as
 * exceptions.
 *
 * <p>An edit cannot end a mark by leaving it out, which a program that knows nothing of marks would
 * do by accident. It ends one by giving {@link VacatedMark#ended}.
 */
final class VacatedPorts {
    /**
     * An orchestrator gives each guest's tap a new name, and those marks would grow without end.
     * Past this many, a name gets a mark only if its entry could put the port in a VLAN.
     */
    static final int ALWAYS_MARKED = 10_000;

    private final TenantChange change;
    private final Set<ConnectPoint> touched = new HashSet<>();
    private PortIndex<VacatedMark> marks;

    /**
     * Makes the edit.
     *
     * @param given marks to add or to end
     * @param vacates whether the ports that tenants leave get marks
     */
    VacatedPorts(
            PortIndex<VacatedMark> before,
            TenantChange change,
            Map<ConnectPoint, VacatedMark> given,
            boolean vacates) {
        this.change = change;
        marks = before.under(change.document.switches);
        if (change.changesDocument()) {
            before.all()
                    .filter(item -> !digest(change.document, item.key).equals(item.value.entry()))
                    .forEach(
                            item -> {
                                remove(item.key);
                                add(item.key, item.value);
                            });
        }
        Set<ConnectPoint> ended = Maps.filterValues(given, mark -> mark.vlans().isEmpty()).keySet();
        ended.forEach(this::remove);
        Maps.filterKeys(given, port -> !ended.contains(port)).forEach(this::add);
        ended.forEach(this::except);
        if (vacates) {
            change.left.forEach(tenant -> tenant.endpoints().forEach(this::leave));
        }
        if (change.changesDocument() && marks.rangesAndPatterns() > 0) {
            change.document.config.ports().keySet().stream()
                    .filter(
                            port ->
                                    !digest(change.document, port)
                                            .equals(digest(change.former, port)))
                    .forEach(this::except);
        }
        if (vacates && change.renamesSwitches()) {
            markRenamedSwitches();
        }
        change.joined.forEach(tenant -> tenant.endpoints().forEach(this::give));
    }

    PortIndex<VacatedMark> marks() {
        return marks;
    }

    /** The keys whose marks may have changed. */
    Set<ConnectPoint> touched() {
        return touched;
    }

    private void leave(TenantEndpoint left) {
        if (marks.size() >= ALWAYS_MARKED
                && PortSelector.of(left.port().port()).isName()
                && change.document
                        .ports
                        .possiblyApplying(left.port())
                        .noneMatch(entry -> entry.opens(change.former.ports.taken(left)))) {
            return;
        }
        add(
                left.port(),
                ImmutableVacatedMark.of(
                        change.former.ports.taken(left),
                        digest(change.former, left.port()),
                        Set.of()));
    }

    /**
     * A switch that loses its name leaves the patterns that matched the name. Their ports stay
     * shut.
     */
    private void markRenamedSwitches() {
        marks.all()
                .forEach(
                        item ->
                                markRenamedSwitches(
                                        item.key, item.value.vlans(), item.value.except()));
        change.formerEndpoints()
                .forEach(
                        at ->
                                markRenamedSwitches(
                                        at.port(), change.former.ports.taken(at), Set.of()));
    }

    private void markRenamedSwitches(ConnectPoint ports, VlanSet vlans, Set<ConnectPoint> except) {
        DeviceId pattern = ports.deviceId();
        if (!SwitchNames.isPattern(pattern)) {
            return;
        }
        for (DeviceId device : change.former.config.rbridges().keySet()) {
            if (change.former.switches.covers(pattern, device)
                    && !change.document.switches.covers(pattern, device)) {
                ConnectPoint port = new ConnectPoint(device, ports.port());
                add(port, ImmutableVacatedMark.of(vlans, digest(change.former, port), except));
            }
        }
    }

    /** Takes a port out of the marks of the ranges and patterns that include it. */
    private void except(ConnectPoint port) {
        marks.covering(port)
                .filter(item -> !item.key.equals(port))
                .forEach(
                        item ->
                                put(
                                        item.key,
                                        ImmutableVacatedMark.copyOf(item.value)
                                                .withExcept(
                                                        Sets.union(
                                                                item.value.except(),
                                                                Set.of(port)))));
    }

    /** Adds a mark, unless the port's entry has since been added or changed. */
    private void add(ConnectPoint port, VacatedMark mark) {
        String entry = digest(change.document, port);
        if (entry.equals(VacatedMark.NO_ENTRY) || entry.equals(mark.entry())) {
            VacatedMark present = marks.get(port).orElse(mark);
            put(
                    port,
                    ImmutableVacatedMark.of(
                            present.vlans().union(mark.vlans()),
                            entry,
                            Sets.intersection(mark.except(), present.except())));
        }
    }

    private void give(TenantEndpoint endpoint) {
        VacatedMark mark = marks.get(endpoint.port()).orElse(null);
        if (mark == null) {
            return;
        }
        VlanSet rest = mark.vlans().minus(change.document.ports.taken(endpoint));
        if (rest.isEmpty()) {
            remove(endpoint.port());
        } else {
            put(endpoint.port(), ImmutableVacatedMark.copyOf(mark).withVlans(rest));
        }
    }

    private void put(ConnectPoint port, VacatedMark mark) {
        marks = marks.with(port, mark);
        touched.add(port);
    }

    private void remove(ConnectPoint port) {
        marks = marks.without(port);
        touched.add(port);
    }

    private static String digest(DecodedDocument document, ConnectPoint port) {
        return VacatedMark.digest(document.entry(port));
    }
}
