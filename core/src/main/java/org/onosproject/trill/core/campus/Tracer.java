package org.onosproject.trill.core.campus;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.graph.GraphBuilder;
import com.google.common.graph.Graphs;
import com.google.common.graph.MutableGraph;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.view.ImmutableTraceStep;
import org.onosproject.trill.api.view.ImmutableTraceView;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.core.route.Node;

/** Follows one frame through the plan, as the switches would carry it. */
final class Tracer {
    /** A copy of the frame inside a switch: its TRILL header, and the step that brought it. */
    @Value.Immutable
    interface Copy {
        DeviceId at();

        int step();

        Label label();

        Nickname ingress();

        Nickname egress();

        boolean multiDestination();

        /** The hop count that it will have on the next trunk. */
        int hopCount();

        /** The priority of the first tag, which transit RBridges use. */
        int priority();
    }

    private static final String PREDICTED =
            "a foreign RBridge: the link-state database predicts this hop";

    private final RBridges rbridges;
    private final Planner planner;
    private final PlanReader plan;
    private final ShutGates gates;
    private final NativeSlowPath nativeSlowPath;

    private final TraceRequest request;
    private final List<TraceStep> steps = new ArrayList<>();
    private final List<Endpoint> delivered = new ArrayList<>();

    /** The system IDs of the foreign RBridges that deliver the frame. */
    private final Set<Long> foreignEgresses = new HashSet<>();

    /** Whether each flow takes just one of several members of an aggregation. */
    private boolean spread;

    Tracer(
            CampusConfig config,
            RBridges rbridges,
            Planner planner,
            ForwardingStateController forwardingState,
            NativeSlowPath nativeSlowPath,
            TraceRequest request) {
        this.rbridges = rbridges;
        this.planner = planner;
        this.plan = new PlanReader(rbridges, planner);
        this.gates = new ShutGates(config, forwardingState);
        this.nativeSlowPath = nativeSlowPath;

        this.request = request;
    }

    TraceView run() {
        Optional<ImmutableCopy> copy = admit();
        copy.ifPresent(this::ingress);
        explainUnusedCopies();
        return ImmutableTraceView.builder()
                .label(copy.map(Copy::label).orElse(null))
                .steps(steps)
                .delivered(delivered)
                .summary(summary())
                .build();
    }

    private String summary() {
        return outcome()
                + (steps.stream().map(TraceStep::device).anyMatch(plan::isForeign)
                        ? "; what foreign RBridges do is predicted from the link-state database"
                        : "");
    }

    private String outcome() {
        if (spread && !delivered.isEmpty()) {
            return "delivered to the aggregation "
                    + lagAt(delivered.get(0)).orElse("")
                    + ", by one of "
                    + delivered.size()
                    + " members";
        }
        int foreign = foreignEgresses.size();
        if (foreign > 0) {
            return "delivered to "
                    + (delivered.size() == 1
                            ? "the foreign RBridge " + delivered.get(0).port().deviceId()
                            : counted(delivered.size() - foreign, "port")
                                    + " and "
                                    + counted(foreign, "foreign RBridge"));
        }
        if (!delivered.isEmpty()) {
            return delivered.size() == 1
                    ? "delivered to " + TrillJson.text(delivered.get(0).port())
                    : "delivered to " + delivered.size() + " ports";
        }
        return steps.stream()
                .filter(step -> step.action() == TraceStep.Action.DROP)
                .map(TraceStep::reason)
                .findFirst()
                .orElse("no other port in the label should get it");
    }

    private static String counted(int count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    private Optional<ImmutableCopy> admit() {
        Port port = rbridges.port(request.port()).filter(Port::isUp).orElse(null);
        if (port == null) {
            drop(null, request.port(), "the port is down, or is not part of the campus");
            return Optional.empty();
        }
        int vlan = request.vlan() == VlanSet.NO_VLAN ? port.config().untagged() : request.vlan();
        boolean control =
                ControlFrames.isLinkLocal(request.destination())
                        || ControlFrames.isTrill(request.ethertype());
        Optional<String> refusal =
                control
                        ? Optional.of("link-local and TRILL frames never enter a label")
                        : gates.whyShut(port, vlan)
                                .or(() -> ShutGates.whyUnbound(port, vlan, request.source()));
        if (refusal.isPresent()) {
            drop(null, port.id(), refusal.get());
            return Optional.empty();
        }
        Label label = port.config().label(vlan);
        Nickname self = port.rbridge().nickname();
        int step =
                add(
                        step(null, TraceStep.Action.INGRESS, port.id())
                                .header(tagging(vlan, request.vlan() == VlanSet.NO_VLAN))
                                .reason("the port maps VLAN " + vlan + " to " + label));
        return Optional.of(
                ImmutableCopy.builder()
                        .at(port.rbridge().device())
                        .step(step)
                        .label(label)
                        .ingress(self)
                        .egress(self)
                        .multiDestination(false)
                        .hopCount(SwitchSettings.HOP_COUNT)
                        .priority(
                                label.isFine()
                                        ? port.config()
                                                .priorityMap()
                                                .getOrDefault(
                                                        request.priority(), request.priority())
                                        : request.priority())
                        .build());
    }

    private void ingress(ImmutableCopy copy) {
        Optional<Station> station = station(copy);
        if (!carriesEthertype(copy.at())) {
            slowPath(copy);
        } else if (station.flatMap(known -> aggregation(copy, known)).isPresent()) {
            toBond(copy, aggregation(copy, station.get()).orElseThrow());
        } else if (station.isPresent()) {
            unicast(copy.withEgress(station.get().rbridge()));
        } else {
            explainDemand(copy);
            egress(copy);
            flood(copy)
                    .ifPresent(
                            flood -> {
                                flood.serial()
                                        .forEach(
                                                serial ->
                                                        cross(
                                                                        copy.withEgress(
                                                                                serial.egress()),
                                                                        serial.hop(),
                                                                        false)
                                                                .ifPresent(this::unicast));
                                if (flood.serial().isEmpty()) {
                                    distribute(copy, null, flood.tree());
                                }
                            });
        }
        if (station.isEmpty()) {
            explainMissedEndpoints(copy);
        }
    }

    private Optional<Aggregation> aggregation(Copy copy, Station station) {
        return Optional.ofNullable(station.lag())
                .flatMap(
                        lag ->
                                plan.entry(
                                        copy.at(),
                                        PlanKey.aggregation(copy.label(), lag),
                                        Aggregation.class));
    }

    /** Follows every way that a flow may take. */
    private void toBond(ImmutableCopy copy, Aggregation bond) {
        if (bond.members().contains(request.port().port())) {
            drop(
                    copy,
                    request.port(),
                    "the destination is behind the aggregation that the frame came from");
            return;
        }
        spread = bond.rbridges().size() > 1;
        bond.rbridges().forEach(egress -> unicast(copy.withEgress(egress)));
    }

    private Optional<Station> station(Copy copy) {
        return plan.entry(
                        copy.at(),
                        PlanKey.station(copy.label(), request.destination()),
                        Station.class)
                .filter(station -> !station.flooded());
    }

    private void explainDemand(Copy copy) {
        if (MacEntry.isStationAddress(request.destination())
                && planner.entry(copy.at(), PlanKey.stationDemand(copy.label())).isPresent()) {
            explain(
                    copy.step(),
                    "the switch has no station for this address, so it floods the frame and asks for one");
        }
    }

    private void slowPath(ImmutableCopy copy) {
        int punt =
                add(
                        step(copy, TraceStep.Action.PUNT, request.port())
                                .reason(
                                        "the switch cannot carry this Ethertype, so the controller delivers the frame"));
        NativeSlowPath.Delivery delivery =
                nativeSlowPath.delivery(request.port(), copy.label(), request.destination());
        for (Attachment egressPort : delivery.gates()) {
            deliver(copy.withStep(punt), egressPort.endpoint(), egressPort.untagged());
        }
        for (SlowPathWalk.Exit exit : delivery.exits()) {
            ImmutableCopy sent =
                    copy.withStep(punt)
                            .withAt(exit.port().deviceId())
                            .withEgress(exit.egress())
                            .withHopCount(exit.hopCount());
            if (exit.tree().isPresent()) {
                branch(sent, exit.port(), exit.tree().get());
            } else {
                cross(sent, ImmutableHop.of(exit.port().port(), exit.nextHop()), false)
                        .ifPresent(this::unicast);
            }
        }
    }

    /**
     * Breadth first, so that each trunk is listed once however many equal-cost paths share it. A
     * path that joins another repeats only the steps in which that one ends.
     */
    private void unicast(ImmutableCopy start) {
        Set<DeviceId> reached = new HashSet<>(List.of(start.at()));
        Deque<ImmutableCopy> queue = new ArrayDeque<>(List.of(start));
        MutableGraph<DeviceId> onward = GraphBuilder.directed().allowsSelfLoops(true).build();
        ListMultimap<DeviceId, TraceStep> ends = ArrayListMultimap.create();
        List<Copy> joining = new ArrayList<>();
        while (!queue.isEmpty()) {
            ImmutableCopy copy = queue.remove();
            int first = steps.size();
            for (ImmutableCopy next : route(copy, spread && copy.equals(start))) {
                onward.putEdge(copy.at(), next.at());
                if (reached.add(next.at())) {
                    queue.add(next);
                } else {
                    joining.add(next);
                }
            }
            steps.subList(first, steps.size()).stream()
                    .filter(step -> step.action() != TraceStep.Action.FORWARD)
                    .forEach(step -> ends.put(copy.at(), step));
        }
        for (Copy copy : joining) {
            if (onward.outDegree(copy.at()) > 0) {
                explain(copy.step(), "from there it goes on as the other path does");
            }
            for (DeviceId beyond : Graphs.reachableNodes(onward, copy.at())) {
                for (TraceStep end : ends.get(beyond)) {
                    add(ImmutableTraceStep.builder().from(end).parent(copy.step()));
                }
            }
        }
    }

    /** Delivers or drops a unicast copy, or gives the copies at its next hops. */
    private List<ImmutableCopy> route(ImmutableCopy copy, boolean alternative) {
        List<Hop> hops = plan.nextHops(copy.at(), copy.egress());
        if (isAt(copy, copy.egress())) {
            egress(copy);
        } else if (hops.isEmpty()) {
            add(
                    ImmutableTraceStep.builder()
                            .parent(copy.step())
                            .action(TraceStep.Action.DROP)
                            .device(copy.at())
                            .reason("no route to nickname " + copy.egress()));
        }
        List<ImmutableCopy> next = new ArrayList<>();
        hops.forEach(hop -> cross(copy, hop, alternative || hops.size() > 1).ifPresent(next::add));
        return next;
    }

    /** A flood may reach a switch that has nowhere to send it, such as a bond's other switch. */
    private void explainUnusedCopies() {
        Set<Integer> parents = new HashSet<>();
        steps.stream().map(TraceStep::parent).filter(Objects::nonNull).forEach(parents::add);
        for (int index = 0; index < steps.size(); index++) {
            if (steps.get(index).action() == TraceStep.Action.FORWARD && !parents.contains(index)) {
                explain(index, "the copy ends there, as no port of that switch should get it");
            }
        }
    }

    private void explain(int index, String reason) {
        TraceStep step = steps.get(index);
        String earlier = step.reason() == null ? "" : step.reason() + "; ";
        steps.set(index, ImmutableTraceStep.copyOf(step).withReason(earlier + reason));
    }

    private void distribute(ImmutableCopy copy, @Nullable ConnectPoint arrival, Tree tree) {
        for (PortNumber branch :
                flood(copy).flatMap(flood -> PlanReader.branches(flood, tree)).orElse(List.of())) {
            ConnectPoint out = new ConnectPoint(copy.at(), branch);
            if (!out.equals(arrival)) {
                branch(copy, out, tree);
            }
        }
    }

    private void branch(ImmutableCopy copy, ConnectPoint out, Tree tree) {
        for (ConnectPoint in : plan.farEnds(out, tree, copy.ingress())) {
            send(copy.withMultiDestination(true).withEgress(tree.root()), out, in, false)
                    .ifPresent(
                            next -> {
                                egress(next);
                                distribute(next, in, tree);
                            });
        }
    }

    private Optional<ImmutableCopy> cross(ImmutableCopy copy, Hop hop, boolean alternative) {
        ConnectPoint out = new ConnectPoint(copy.at(), hop.port());
        Optional<ConnectPoint> in = plan.farEnd(copy.at(), hop, copy.egress());
        if (in.isEmpty()) {
            drop(copy, out, "the trunk is down, and the route has not been repaired yet");
        }
        return in.flatMap(port -> send(copy, out, port, alternative));
    }

    private Optional<ImmutableCopy> send(
            ImmutableCopy copy, ConnectPoint out, ConnectPoint in, boolean alternative) {
        if (copy.hopCount() == 0) {
            drop(copy, out, "the hop count has run out");
            return Optional.empty();
        }
        String header =
                (copy.multiDestination() ? "multi-destination, tree root " : "unicast, egress ")
                        + copy.egress()
                        + ", ingress "
                        + copy.ingress()
                        + ", hop count "
                        + copy.hopCount()
                        + ", label "
                        + copy.label()
                        + ", priority "
                        + copy.priority();
        int step =
                add(
                        step(copy, TraceStep.Action.FORWARD, out)
                                .peer(in)
                                .alternative(alternative)
                                .header(header)
                                .reason(plan.isForeign(copy.at()) ? PREDICTED : null));
        return Optional.of(
                copy.withAt(in.deviceId()).withStep(step).withHopCount(copy.hopCount() - 1));
    }

    /** An RBridge with several nicknames is several nodes, of which a flood reaches each. */
    private void egressForeign(Copy copy, Node node) {
        if (planner.foreignMembers(copy.label()).contains(node)
                && (foreignEgresses.add(node.systemId()) || !copy.multiDestination())) {
            Endpoint at = MacEntry.behind(node.device());
            delivered.add(at);
            add(
                    step(copy, TraceStep.Action.EGRESS, at.port())
                            .reason(
                                    "a foreign RBridge, whose LSP says that it serves "
                                            + copy.label()));
        }
    }

    private void egress(Copy copy) {
        if (plan.isForeign(copy.at())) {
            egressForeign(copy, plan.node(copy.at()).orElseThrow());
            return;
        }
        // A frame on a tree reaches all of a bond's switches, and only one of them sends it.
        Optional<List<EgressPort>> known =
                station(copy)
                        .filter(station -> station.lag() == null || !copy.multiDestination())
                        .flatMap(
                                station ->
                                        station.egressPort()
                                                .map(List::of)
                                                .or(
                                                        () ->
                                                                aggregation(copy, station)
                                                                        .map(
                                                                                Aggregation
                                                                                        ::egressPorts)))
                        .filter(ports -> !ports.isEmpty());
        spread |= known.filter(ports -> ports.size() > 1).isPresent();
        for (EgressPort egressPort : known.orElseGet(() -> floodedPorts(copy))) {
            ConnectPoint port = new ConnectPoint(copy.at(), egressPort.port());
            if (!port.equals(request.port())) {
                deliver(copy, Endpoint.of(port, egressPort.vlan()), egressPort.untagged());
            } else if (known.isPresent()) {
                drop(copy, port, "the destination is on the link that the frame came from");
            }
        }
    }

    private List<EgressPort> floodedPorts(Copy copy) {
        boolean local = isAt(copy, copy.ingress());
        return flood(copy)
                .map(
                        flood ->
                                local
                                        ? flood.egressPortsFrom(request.port().port())
                                        : flood.egressPortsFrom(copy.ingress()))
                .orElse(List.of());
    }

    private void deliver(Copy copy, Endpoint at, boolean untagged) {
        delivered.add(at);
        add(
                step(copy, TraceStep.Action.EGRESS, at.port())
                        .header(tagging(at.vlan(), untagged))
                        .alternative(spread)
                        .reason(
                                lagAt(at)
                                        .map(lag -> "a member of the aggregation " + lag)
                                        .orElse(null)));
    }

    private Optional<String> lagAt(Endpoint at) {
        return rbridges.port(at.port()).map(LagViews::nameOf);
    }

    private String tagging(int vlan, boolean untagged) {
        return "VLAN " + vlan + (untagged ? ", untagged" : ", priority " + request.priority());
    }

    /** Says why endpoints of the label that should get a flooded frame do not. */
    private void explainMissedEndpoints(Copy copy) {
        planner.attachments(copy.label()).stream()
                .filter(
                        each ->
                                each.lag().isEmpty()
                                        || delivered.stream()
                                                .map(this::lagAt)
                                                .noneMatch(each.lag()::equals))
                .map(Attachment::endpoint)
                .sorted(Endpoint.ORDER)
                .forEach(
                        at -> {
                            DeviceId device = at.port().deviceId();
                            Optional<String> reason =
                                    planner.reaches(copy.at(), device, copy.label())
                                            ? rbridges.port(at.port())
                                                    .flatMap(port -> gates.whyShut(port, at.vlan()))
                                            : Optional.of("no trunk leads to " + device);
                            reason.ifPresent(text -> drop(copy, at.port(), text));
                        });
    }

    private Optional<Flood> flood(Copy copy) {
        return plan.flood(copy.at(), copy.label(), request.destination());
    }

    /** A P4 switch carries every Ethertype but those that a bridge may read as a further tag. */
    private boolean carriesEthertype(DeviceId device) {
        int ethertype = request.ethertype();
        if (rbridges.get(device).filter(RBridge::speaksTrill).isPresent()) {
            return !EthernetFrame.OTHER_TAGS.contains(ethertype);
        }
        return plan.entry(device, PlanKey.settings(), SwitchSettings.class)
                .filter(self -> self.ingresses(ethertype))
                .isPresent();
    }

    private boolean isAt(Copy copy, Nickname nickname) {
        return plan.nickname(copy.at()).filter(nickname::equals).isPresent();
    }

    private void drop(@Nullable Copy copy, ConnectPoint port, String reason) {
        add(step(copy, TraceStep.Action.DROP, port).reason(reason));
    }

    private static ImmutableTraceStep.Builder step(
            @Nullable Copy copy, TraceStep.Action action, ConnectPoint port) {
        return ImmutableTraceStep.builder()
                .parent(copy == null ? null : copy.step())
                .action(action)
                .device(port.deviceId())
                .port(port);
    }

    private int add(ImmutableTraceStep.Builder step) {
        steps.add(step.build());
        return steps.size() - 1;
    }
}
