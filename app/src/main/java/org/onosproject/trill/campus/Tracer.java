package org.onosproject.trill.campus;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ImmutableTraceHeader;
import org.onosproject.trill.api.view.ImmutableTraceStep;
import org.onosproject.trill.api.view.ImmutableTraceView;
import org.onosproject.trill.api.view.TraceHeader;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.link.Hold;
import org.onosproject.trill.link.Port;
import org.onosproject.trill.link.RBridge;
import org.onosproject.trill.plan.Attachment;
import org.onosproject.trill.plan.Flood;
import org.onosproject.trill.plan.Hop;
import org.onosproject.trill.plan.Identity;
import org.onosproject.trill.plan.Outlet;
import org.onosproject.trill.plan.PlanEntry;
import org.onosproject.trill.plan.PlanKey;
import org.onosproject.trill.plan.ReversePath;
import org.onosproject.trill.plan.Route;
import org.onosproject.trill.plan.SerialCopy;
import org.onosproject.trill.plan.Station;
import org.onosproject.trill.wire.ControlFrames;

/** Follows one frame through the plan, as the switches would carry it. */
final class Tracer {
    private final Parts parts;
    private final TraceRequest request;
    private final List<TraceStep> steps = new ArrayList<>();
    private final List<Endpoint> deliveries = new ArrayList<>();
    private @Nullable String firstDrop;

    Tracer(Parts parts, TraceRequest request) {
        this.parts = parts;
        this.request = request;
    }

    TraceView run() {
        Optional<Label> label = admit();
        label.ifPresent(this::ingress);
        String nobody =
                "no other open gate in " + label.map(Label::toString).orElse("") + " should get it";
        return ImmutableTraceView.builder()
                .label(label.orElse(null))
                .steps(steps)
                .deliveries(deliveries)
                .dropped(
                        deliveries.isEmpty() ? Objects.requireNonNullElse(firstDrop, nobody) : null)
                .build();
    }

    private Optional<Label> admit() {
        Port port = parts.rbridges.port(request.port()).filter(Port::isUp).orElse(null);
        if (port == null) {
            drop(
                    request.port().deviceId(),
                    request.port(),
                    "the port is down, or is not part of the campus");
            return Optional.empty();
        }
        Integer tagged = request.vlan();
        int vlan = tagged == null || tagged == VlanSet.NO_VLAN ? port.config().untagged() : tagged;
        Optional<String> refusal =
                ControlFrames.isLinkLocal(request.destination())
                        ? Optional.of("link-local frames are never forwarded")
                        : whyShut(port, vlan);
        if (refusal.isPresent()) {
            drop(port.rbridge().device(), port.id(), refusal.get());
            return Optional.empty();
        }
        Label label = port.config().label(vlan);
        steps.add(
                step(TraceStep.Action.INGRESS, port.id(), "ingresses VLAN " + vlan + " as " + label)
                        .build());
        return Optional.of(label);
    }

    private Optional<String> whyShut(Port port, int vlan) {
        if (port.gates().open().contains(vlan)) {
            return Optional.empty();
        }
        if (!port.facesStations() || port.isSuspended()) {
            return Optional.of(
                    port.isSuspended()
                            ? "the port is suspended: another on its link has the same address"
                            : "the port is a trunk, and gives no end-station service");
        }
        if (!port.config().vlans().contains(vlan)) {
            return Optional.of(
                    vlan == VlanSet.NO_VLAN
                            ? "the port has no untagged VLAN"
                            : "VLAN " + vlan + " is not enabled on the port");
        }
        return Optional.of(
                parts.links.gatekeeper().holds(port).stream()
                        .filter(hold -> hold.vlans().contains(vlan))
                        .findFirst()
                        .map(Hold::describe)
                        .orElseGet(
                                () ->
                                        "not the Appointed Forwarder for VLAN "
                                                + vlan
                                                + port.link()
                                                        .forwarder(vlan)
                                                        .map(other -> ": " + other + " is")
                                                        .orElse("")));
    }

    private void ingress(Label label) {
        Port port = parts.rbridges.port(request.port()).orElseThrow();
        RBridge first = port.rbridge();
        ImmutableTraceHeader header =
                ImmutableTraceHeader.builder()
                        .multiDestination(false)
                        .egress(first.nickname())
                        .ingress(first.nickname())
                        .hopCount(Identity.HOP_COUNT)
                        .label(label)
                        .priority(
                                label.isFine()
                                        ? port.config()
                                                .priorityMap()
                                                .getOrDefault(
                                                        request.priority(), request.priority())
                                        : request.priority())
                        .build();
        Optional<Station> station =
                entry(first, PlanKey.station(label, request.destination()), Station.class);
        if (station.isPresent()) {
            unicast(first, header.withEgress(station.get().rbridge()));
            return;
        }
        egress(first, label);
        flood(first, label)
                .ifPresent(
                        flood -> {
                            for (SerialCopy copy : flood.serial()) {
                                ImmutableTraceHeader serial = header.withEgress(copy.egress());
                                cross(first, copy.hop(), serial, 1)
                                        .ifPresent(next -> unicast(next.rbridge(), older(serial)));
                            }
                            if (flood.serial().isEmpty()) {
                                distribute(
                                        first,
                                        null,
                                        flood,
                                        header.withMultiDestination(true)
                                                .withEgress(flood.tree().root()));
                            }
                        });
        explainAbsentees(first, label);
    }

    /** Breadth first, so that equal-cost paths that meet again are listed once from there on. */
    private void unicast(RBridge start, ImmutableTraceHeader first) {
        Map<RBridge, ImmutableTraceHeader> reached = new HashMap<>(Map.of(start, first));
        Deque<RBridge> queue = new ArrayDeque<>(List.of(start));
        while (!queue.isEmpty()) {
            RBridge at = queue.remove();
            ImmutableTraceHeader header = requireNonNull(reached.get(at));
            List<Hop> hops =
                    entry(at, PlanKey.route(header.egress()), Route.class)
                            .<List<Hop>>map(Route::nextHops)
                            .orElse(List.of());
            if (at.nickname().equals(header.egress())) {
                egress(at, header.label());
            } else if (hops.isEmpty()) {
                drop(at.device(), null, "no route to nickname " + header.egress());
            }
            for (Hop hop : hops) {
                cross(at, hop, header, hops.size())
                        .map(Port::rbridge)
                        .filter(next -> reached.putIfAbsent(next, older(header)) == null)
                        .ifPresent(queue::add);
            }
        }
    }

    private void distribute(
            RBridge at, @Nullable PortNumber arrival, Flood flood, ImmutableTraceHeader header) {
        for (PortNumber branch : flood.branches()) {
            Port out = parts.rbridges.port(new ConnectPoint(at.device(), branch)).orElse(null);
            if (out == null || branch.equals(arrival)) {
                continue;
            }
            for (Port in : out.link().trunkEnds()) {
                Optional<ReversePath> path =
                        entry(
                                in.rbridge(),
                                PlanKey.reversePath(flood.tree().number(), header.ingress()),
                                ReversePath.class);
                if (in != out
                        && path.filter(each -> each.port().equals(in.number())).isPresent()
                        && send(out, in, header, 1)) {
                    egress(in.rbridge(), header.label());
                    flood(in.rbridge(), header.label())
                            .ifPresent(
                                    next ->
                                            distribute(
                                                    in.rbridge(),
                                                    in.number(),
                                                    next,
                                                    older(header)));
                }
            }
        }
    }

    private Optional<Port> cross(RBridge from, Hop hop, TraceHeader header, int ways) {
        Optional<Port> out = parts.rbridges.port(new ConnectPoint(from.device(), hop.port()));
        Optional<Port> in =
                out.stream()
                        .flatMap(port -> port.trunk().accepts().stream())
                        .filter(port -> port.mac().equals(hop.neighbour()))
                        .findFirst();
        if (in.isEmpty()) {
            drop(
                    from.device(),
                    new ConnectPoint(from.device(), hop.port()),
                    "the trunk is down, and the route has not been repaired yet");
        }
        return in.filter(port -> send(out.orElseThrow(), port, header, ways));
    }

    private boolean send(Port out, Port in, TraceHeader header, int ways) {
        if (header.hopCount() <= 1) {
            drop(out.rbridge().device(), out.id(), "the hop count has run out");
            return false;
        }
        TraceHeader sent = older(header);
        String purpose = header.multiDestination() ? "on the tree rooted at " : "towards nickname ";
        steps.add(
                step(
                                TraceStep.Action.FORWARD,
                                out.id(),
                                "sends it to "
                                        + in
                                        + " "
                                        + purpose
                                        + header.egress()
                                        + (ways > 1 ? ", one of " + ways + " equal-cost ways" : ""))
                        .to(in.id())
                        .header(sent)
                        .ways(ways)
                        .build());
        return true;
    }

    private static ImmutableTraceHeader older(TraceHeader header) {
        return ImmutableTraceHeader.copyOf(header).withHopCount(header.hopCount() - 1);
    }

    private void egress(RBridge at, Label label) {
        Optional<Outlet> known =
                entry(at, PlanKey.station(label, request.destination()), Station.class)
                        .flatMap(Station::outlet);
        for (Outlet outlet :
                known.map(List::of)
                        .orElseGet(
                                () ->
                                        flood(at, label)
                                                .<List<Outlet>>map(Flood::outlets)
                                                .orElse(List.of()))) {
            ConnectPoint port = new ConnectPoint(at.device(), outlet.port());
            if (!port.equals(request.port())) {
                deliveries.add(Endpoint.of(port, outlet.vlan()));
                steps.add(
                        step(
                                        TraceStep.Action.EGRESS,
                                        port,
                                        "egresses it in VLAN "
                                                + outlet.vlan()
                                                + (outlet.untagged() ? ", untagged" : ", tagged"))
                                .build());
            } else if (known.isPresent()) {
                drop(at.device(), port, "the destination is on the link that the frame came from");
            }
        }
    }

    /** Says why endpoints of the label that should get a flooded frame do not. */
    private void explainAbsentees(RBridge first, Label label) {
        parts.planner.attachments(label).stream()
                .map(Attachment::endpoint)
                .sorted(Endpoint.ORDER)
                .forEach(
                        at -> {
                            DeviceId device = at.port().deviceId();
                            Optional<String> reason =
                                    parts.planner.reaches(first.device(), device, label)
                                            ? parts.rbridges
                                                    .port(at.port())
                                                    .flatMap(port -> whyShut(port, at.vlan()))
                                            : Optional.of("no trunk leads to " + device);
                            reason.ifPresent(text -> drop(device, at.port(), text));
                        });
    }

    private Optional<Flood> flood(RBridge at, Label label) {
        Label seen = at.config().singleTag() ? Label.vlan(label.high()) : label;
        return entry(at, PlanKey.flood(seen, Optional.of(request.destination())), Flood.class)
                .or(() -> entry(at, PlanKey.flood(seen, Optional.empty()), Flood.class));
    }

    private <T extends PlanEntry> Optional<T> entry(RBridge at, PlanKey key, Class<T> type) {
        return parts.planner.entry(at.device(), key).map(type::cast);
    }

    private void drop(DeviceId device, @Nullable ConnectPoint port, String reason) {
        firstDrop = firstDrop == null ? reason : firstDrop;
        steps.add(
                ImmutableTraceStep.builder()
                        .action(TraceStep.Action.DROP)
                        .device(device)
                        .port(port)
                        .text(reason)
                        .build());
    }

    private static ImmutableTraceStep.Builder step(
            TraceStep.Action action, ConnectPoint port, String text) {
        return ImmutableTraceStep.builder()
                .action(action)
                .device(port.deviceId())
                .port(port)
                .text(text);
    }
}
