package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.StaticStation;
import org.onosproject.trill.core.fdb.Address;
import org.onosproject.trill.core.fdb.Scope;
import org.onosproject.trill.core.fdb.Snooping;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.Context;
import org.onosproject.trill.core.link.Port;
import org.onosproject.trill.core.link.RBridges;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.Planner;

/** Keeps stations and multicast listeners with the forwarder of their link, and in the plan. */
final class Residents implements PlanFeed.Listener, StationTable.Listener {
    /** The most addresses that one port announces to its LAN at one handover. */
    static final int TAUGHT_PER_HANDOVER = 2048;

    private static final int MIN_PAYLOAD = 46;
    private static final long PUBLISH_GAP = 100;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final Recorder recorder;
    private final StationTable stations;
    private final Snooping snooping;
    private final Map<Scope, Map<MacAddress, Set<Endpoint>>> pruned = new HashMap<>();
    private final Map<Port, List<Attachment>> opened = new LinkedHashMap<>();
    private final Set<Endpoint> inherited = new HashSet<>();
    private Set<Address> pinned = Set.of();
    private long publishedAt;

    Residents(Context context, RBridges rbridges, Planner planner, Recorder recorder) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.recorder = recorder;
        this.stations = new StationTable(context, this);
        this.snooping = new Snooping(context, this::configuredRouters);
    }

    StationTable stations() {
        return stations;
    }

    Snooping snooping() {
        return snooping;
    }

    /** Who gets frames to a group address; nothing if they are flooded. */
    Optional<Set<Endpoint>> receivers(Label label, MacAddress group) {
        return Scope.both(label)
                .map(scope -> pruned.getOrDefault(scope, Map.of()).get(group))
                .filter(Objects::nonNull)
                .findFirst();
    }

    @Override
    public void located(Address address) {
        planner.putStation(address.label(), address.mac(), address.endpoint());
        recorder.station(
                address.label(),
                address.mac(),
                Optional.of(address).filter(each -> !each.isConfigured()).map(StationRecord::of));
    }

    @Override
    public void lost(Address address) {
        planner.removeStation(address.label(), address.mac());
        recorder.station(address.label(), address.mac(), Optional.empty());
    }

    @Override
    public void changed(Port port, @Nullable Attachment before, @Nullable Attachment after) {
        if (before != null && (after == null || !after.label().equals(before.label()))) {
            bequeath(port, before);
        }
        if (after != null
                && isOpen(after)
                && (!isOpen(before) || !after.label().equals(requireNonNull(before).label()))) {
            opened.computeIfAbsent(port, key -> new ArrayList<>()).add(after);
        }
        if (port.config().multicastRouter()) {
            Stream.of(before, after)
                    .filter(Objects::nonNull)
                    .forEach(each -> snooping.revisit(each.label()));
        }
    }

    private static boolean isOpen(@Nullable Attachment attachment) {
        return attachment != null && attachment.gate() == Attachment.Gate.OPEN;
    }

    private void bequeath(Port port, Attachment gone) {
        Endpoint from = gone.endpoint();
        Optional<Endpoint> heir =
                port.link()
                        .forwarder(from.vlan())
                        .filter(
                                next ->
                                        next != port
                                                && next.config()
                                                        .label(from.vlan())
                                                        .equals(gone.label()))
                        .map(next -> Endpoint.of(next.id(), from.vlan()));
        heir.ifPresentOrElse(to -> stations.handOver(from, to), () -> stations.forget(from));
        snooping.handOver(gone.label(), from, heir);
        boolean known = inherited.remove(from) || isOpen(gone);
        heir.filter(to -> known).ifPresent(inherited::add);
    }

    /** Its stations may be behind another port now. Flooding finds them until they speak. */
    void scrambled(Port port) {
        port.gates().appointed().forEach(vlan -> stations.forget(Endpoint.of(port.id(), vlan)));
    }

    /** Puts each static station behind whichever port now forwards for its configured one. */
    void placeStaticStations() {
        Set<Address> placed = new LinkedHashSet<>();
        for (StaticStation station : context.config().stations()) {
            Endpoint configured = station.endpoint();
            Label label = context.config().port(configured.port()).label(configured.vlan());
            rbridges.port(configured.port())
                    .flatMap(port -> port.link().forwarder(configured.vlan()))
                    .filter(port -> port.config().label(configured.vlan()).equals(label))
                    .ifPresent(
                            port ->
                                    placed.add(
                                            stations.pin(
                                                    label,
                                                    station.mac(),
                                                    Endpoint.of(port.id(), configured.vlan()))));
        }
        Sets.difference(pinned, placed).forEach(stations::remove);
        pinned = placed;
    }

    /** Acts on the gates that have opened since the last call, and tells whether there were any. */
    boolean welcome() {
        opened.forEach(
                (port, gates) -> {
                    gates.stream()
                            .filter(gate -> !inherited.remove(gate.endpoint()))
                            .forEach(gate -> snooping.opened(gate.label(), gate.endpoint()));
                    teach(port, gates);
                });
        return forgetOpened();
    }

    /** For gates that a predecessor opened. */
    boolean forgetOpened() {
        boolean any = !opened.isEmpty();
        opened.clear();
        return any;
    }

    /**
     * The LAN's bridges still send to the former forwarder. A frame from each distant station turns
     * them. It goes to All-RBridges, which bridges flood, stations ignore and no RBridge ingresses.
     */
    private void teach(Port port, List<Attachment> gates) {
        if (!port.hasHadCompany()) {
            return;
        }
        int left = TAUGHT_PER_HANDOVER;
        for (Attachment gate : gates) {
            for (Address station : stations.in(gate.label())) {
                if (!station.endpoint().equals(gate.endpoint())
                        && !station.isDamped()
                        && left-- > 0) {
                    context.send(
                            port.id(),
                            ImmutableEthernetFrame.of(
                                    ControlFrames.ALL_RBRIDGES,
                                    station.mac(),
                                    port.tagsFor(gate.endpoint().vlan(), 0),
                                    ControlFrames.PROBE_ETHERTYPE,
                                    new byte[MIN_PAYLOAD]));
                }
            }
        }
    }

    /**
     * Unless a gate has just opened, changes are gathered, so that a flood of reports costs little.
     */
    void publishGroups(boolean atOnce) {
        if (!atOnce && context.now() - publishedAt < PUBLISH_GAP) {
            return;
        }
        for (Scope scope : snooping.takeChanged()) {
            publishedAt = context.now();
            Map<MacAddress, Set<Endpoint>> after = snooping.receivers(scope);
            Map<MacAddress, Set<Endpoint>> before = pruned.getOrDefault(scope, Map.of());
            Sets.difference(before.keySet(), after.keySet())
                    .forEach(group -> planner.removeGroup(scope.label(), group));
            after.forEach(
                    (group, receivers) -> {
                        if (!receivers.equals(before.get(group))) {
                            planner.putGroup(scope.label(), group, receivers);
                        }
                    });
            pruned.compute(scope, (key, old) -> after.isEmpty() ? null : after);
            recorder.groups(scope, snooping.record(scope));
        }
    }

    private Set<Endpoint> configuredRouters(Label label) {
        return planner.attachments(label).stream()
                .map(Attachment::endpoint)
                .filter(
                        at ->
                                rbridges.port(at.port()).stream()
                                        .flatMap(port -> port.link().ports().stream())
                                        .anyMatch(port -> port.config().multicastRouter()))
                .collect(toImmutableSet());
    }
}
