package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Trunk;

/** Follows frames through the entries that a fabric's switches hold at this moment. */
final class Frames {
    private final Scene scene;
    private final Fabric fabric;

    /** Trunks without carrier, which switches avoid by themselves. */
    final Set<Trunk> down = new HashSet<>();

    /** Trunks that carry frames although the planner no longer has them. */
    final Set<Trunk> lingering = new HashSet<>();

    /** Whether the reverse-path check reads the sender too. Not every pipeline does. */
    boolean checksSenders;

    Frames(Scene scene, Fabric fabric) {
        this.scene = scene;
        this.fabric = fabric;
    }

    /** Whether every flow arrives, whichever next hops it is hashed to. Fails on a loop. */
    boolean unicastArrives(int from, int to) {
        return forward(Scene.endpoint(from, 1).port(), scene.nodes.get(to), new ArrayList<>());
    }

    /** Whether all pairs reach each other. Fails on a loop. */
    boolean allUnicastArrives() {
        boolean all = true;
        for (int from : scene.nodes.keySet()) {
            for (int to : scene.nodes.keySet()) {
                all &= unicastArrives(from, to);
            }
        }
        return all;
    }

    private boolean forward(ConnectPoint in, Node egress, List<ConnectPoint> path) {
        if (in.deviceId().equals(egress.device())) {
            return true;
        }
        if (path.contains(in)) {
            throw new AssertionError("a loop towards " + egress.device() + ": " + path);
        }
        Route route = (Route) fabric.table(in.deviceId()).get(PlanKey.route(egress.nickname()));
        List<Hop> hops = route == null ? List.of() : choose(route, in);
        boolean arrives = !hops.isEmpty();
        path.add(in);
        for (Hop hop : hops) {
            boolean hairpin =
                    hop.port().equals(in.port()) && !route.uTurn().equals(Optional.of(hop));
            Optional<ConnectPoint> next =
                    farEnds(new ConnectPoint(in.deviceId(), hop.port())).stream()
                            .filter(end -> end.port().toLong() == hop.neighbour().toLong())
                            .findAny();
            arrives &= !hairpin && next.isPresent() && forward(next.get(), egress, path);
        }
        path.remove(in);
        return arrives;
    }

    private List<Hop> choose(Route route, ConnectPoint in) {
        if (route.turns().containsKey(in.port())) {
            return List.of(route.turns().get(in.port()));
        }
        Predicate<Hop> up =
                hop ->
                        down.stream()
                                .noneMatch(
                                        t ->
                                                t.ends()
                                                        .containsKey(
                                                                new ConnectPoint(
                                                                        in.deviceId(),
                                                                        hop.port())));
        List<Hop> hops = route.nextHops().stream().filter(up).collect(toImmutableList());
        return hops.isEmpty()
                ? Stream.concat(route.alternates().stream(), route.uTurn().stream())
                        .filter(up)
                        .limit(1)
                        .collect(toImmutableList())
                : hops;
    }

    /** Sends a multi-destination frame on its tree. Fails if a switch accepts it twice. */
    Flooding flood(Endpoint source, Label label, Optional<MacAddress> group) {
        Flooding flooding = new Flooding(source, label, group);
        Flood flood = flooding.entry(source.port().deviceId());
        if (flood != null) {
            flooding.send(source.port(), flood);
        }
        return flooding;
    }

    private List<ConnectPoint> farEnds(ConnectPoint port) {
        for (Trunk trunk : Iterables.concat(scene.trunks, lingering)) {
            if (trunk.ends().containsKey(port) && !down.contains(trunk)) {
                return List.copyOf(Sets.difference(trunk.ends().keySet(), Set.of(port)));
            }
        }
        return List.of();
    }

    /** What became of one multi-destination frame. */
    final class Flooding {
        final List<Endpoint> delivered = new ArrayList<>();
        final Set<DeviceId> accepted = new HashSet<>();

        /** Every switch that had the frame on one of its trunks. */
        final Set<DeviceId> touched = new HashSet<>();

        /** Ports that sent a copy which no switch beyond them had a receiver for. */
        final List<ConnectPoint> wasted = new ArrayList<>();

        private final Nickname ingress;
        private final Label label;
        private final Optional<MacAddress> group;

        private Flooding(Endpoint source, Label label, Optional<MacAddress> group) {
            ingress = scene.nodes.get(Scene.id(source.port().deviceId())).nickname();
            this.label = label;
            this.group = group;
        }

        private boolean send(ConnectPoint in, Flood flood) {
            DeviceId device = in.deviceId();
            if (!accepted.add(device)) {
                throw new AssertionError(
                        device + " accepted " + label + " from " + ingress + " twice");
            }
            for (EgressPort egressPort : flood.egressPorts()) {
                if (!egressPort.port().equals(in.port())) {
                    delivered.add(
                            Endpoint.of(
                                    new ConnectPoint(device, egressPort.port()),
                                    egressPort.vlan()));
                }
            }
            boolean wanted = !flood.egressPorts().isEmpty();
            for (PortNumber branch : flood.branches()) {
                if (!branch.equals(in.port())) {
                    boolean behind = false;
                    for (ConnectPoint far : farEnds(new ConnectPoint(device, branch))) {
                        behind |= receive(far, flood.tree(), MacAddress.valueOf(branch.toLong()));
                    }
                    if (!behind) {
                        wasted.add(new ConnectPoint(device, branch));
                    }
                    wanted |= behind;
                }
            }
            return wanted;
        }

        private boolean receive(ConnectPoint in, Tree tree, MacAddress sender) {
            touched.add(in.deviceId());
            Flood flood = entry(in.deviceId());
            ReversePath path =
                    (ReversePath)
                            fabric.table(in.deviceId())
                                    .get(PlanKey.reversePath(tree.number(), ingress));
            return flood != null
                    && flood.tree().equals(tree)
                    && path != null
                    && path.tree().equals(tree)
                    && path.port().equals(in.port())
                    && (!checksSenders || path.sender() == null || path.sender().equals(sender))
                    && send(in, flood);
        }

        private Flood entry(DeviceId device) {
            Map<PlanKey, PlanEntry> table = fabric.table(device);
            SwitchSettings settings = (SwitchSettings) table.get(PlanKey.settings());
            if (settings == null) {
                return null;
            }
            Label read =
                    settings.singleTag() && settings.profile().labelsLookLikeVlans()
                            ? Label.vlan(label.high())
                            : label;
            return (Flood)
                    table.getOrDefault(
                            PlanKey.flood(read, group),
                            table.get(PlanKey.flood(read, Optional.empty())));
        }
    }
}
