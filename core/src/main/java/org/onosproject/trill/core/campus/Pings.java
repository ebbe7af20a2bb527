package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;
import static org.onosproject.trill.core.campus.EndpointFlows.refusal;
import static org.onosproject.trill.core.campus.Views.checkRange;

import com.google.common.base.Ascii;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.ImmutablePingView;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.oam.Flow;
import org.onosproject.trill.core.oam.PingSession;
import org.onosproject.trill.core.oam.Places;
import org.onosproject.trill.core.oam.PlannedPath;
import org.onosproject.trill.core.oam.Sessions;
import org.onosproject.trill.core.oam.SwitchFlows;
import org.onosproject.trill.core.packet.ImmutableOamFrame;
import org.onosproject.trill.core.packet.OamFrame;

/**
 * Checks an operator's ping, and starts its session. If the plan itself drops the frames, none is
 * sent.
 */
final class Pings {
    /**
     * The destination of a ping to a port on which no station is known. Such a frame is flooded.
     */
    private static final MacAddress NO_STATION = MacAddress.valueOf("02:54:52:49:4C:4F");

    private static final int VLANS_IN_MESSAGE = 60;

    private final RBridges rbridges;
    private final PortBindings bindings;
    private final EndpointFlows flows;
    private final SwitchFlows switchFlows;
    private final Places places;
    private final Sessions sessions;
    private final StationRequests requests;

    Pings(
            RBridges rbridges,
            PortBindings bindings,
            EndpointFlows flows,
            SwitchFlows switchFlows,
            Places places,
            Sessions sessions,
            StationRequests requests) {
        this.rbridges = rbridges;
        this.bindings = bindings;
        this.flows = flows;
        this.switchFlows = switchFlows;
        this.places = places;
        this.sessions = sessions;
        this.requests = requests;
    }

    void start(PingRequest request, Consumer<PingView> done) {
        checkRange("size", request.size(), PingRequest.MIN_SIZE, PingRequest.MAX_SIZE);
        checkRange("count", request.count(), 1, PingRequest.MAX_COUNT);
        checkRange("priority", request.priority(), 0, 7);
        checkRange("sourcePort", request.sourcePort(), 0, 0xFFFF);
        checkRange("destinationPort", request.destinationPort(), 0, 0xFFFF);
        DeviceId fromSwitch = request.fromSwitch();
        DeviceId toSwitch = request.toSwitch();
        ConnectPoint from = request.fromPort();
        ConnectPoint to = request.toPort();
        if (fromSwitch != null && toSwitch != null && from == null && to == null) {
            betweenSwitches(request, find("from", fromSwitch), find("to", toSwitch), done);
        } else if (fromSwitch == null
                && toSwitch == null
                && from != null
                && (to != null || request.destination() != null)) {
            fromEndpoint(
                    request,
                    bindings.one("from", from),
                    to == null ? null : bindings.one("to", to),
                    done);
        } else {
            throw refusal(
                    "to",
                    null,
                    "a ping goes from a switch to a switch, or from a port to a port or a MAC address");
        }
    }

    private DeviceId find(String field, DeviceId given) {
        return bindings.switches()
                .find(given)
                .flatMap(rbridges::get)
                .map(RBridge::device)
                .orElseThrow(
                        () ->
                                refusal(
                                        field,
                                        given,
                                        flows.isForeign(given)
                                                ? "it is a foreign RBridge, which answers no ping"
                                                : "the campus has no such switch"));
    }

    private void betweenSwitches(
            PingRequest request, DeviceId from, DeviceId to, Consumer<PingView> done) {
        if (from.equals(to)) {
            throw refusal("to", to, "give two different switches");
        }
        if (Stream.of(request.vlan(), request.toVlan(), request.source(), request.destination())
                        .anyMatch(Objects::nonNull)
                || request.sourcePort() != 0
                || request.destinationPort() != 0) {
            throw refusal("from", from, "to follow a VLAN's flow, ping from a port");
        }
        PlannedPath route = switchFlows.route(from, to);
        if (route.hops().isEmpty()) {
            done.accept(
                    unsent(request, null, places.at(from, "no trunk leads to " + places.text(to))));
        } else {
            start(
                    request,
                    null,
                    route,
                    switchFlows.routed(route, request.priority(), request.size()).orElseThrow(),
                    done);
        }
    }

    private void fromEndpoint(
            PingRequest request,
            ConnectPoint port,
            @Nullable ConnectPoint to,
            Consumer<PingView> done) {
        MacAddress given = request.destination();
        if (given != null && !MacEntry.isStationAddress(given)) {
            throw refusal(
                    "destination",
                    given,
                    "expected the address of a station; verify the label's tree for a group");
        }
        if (port.equals(to)) {
            throw refusal("to", to, "give two different ports");
        }
        Endpoint from = Endpoint.of(port, vlan(request, port, to));
        TraceView admitted = flows.trace(from, request.source(), NO_STATION, request.priority());
        Label label = admitted.label();
        if (label == null) {
            done.accept(unsent(request, null, places.at(port, admitted.summary())));
            return;
        }
        MacAddress destination =
                given != null
                        ? given
                        : flows.stationAt(requireNonNull(to), label).orElse(NO_STATION);
        DeviceId origin = port.deviceId();
        if (!requests.isNeeded(origin, label, destination)) {
            toStation(request, from, to, label, destination, done);
            return;
        }
        sessions.postpone(
                requests.request(origin, label, destination),
                () -> {
                    try {
                        toStation(request, from, to, label, destination, done);
                    } catch (InvalidConfigException e) {
                        done.accept(
                                unsent(
                                        request,
                                        label,
                                        places.at(port, String.valueOf(e.getMessage()))));
                    }
                });
    }

    private void toStation(
            PingRequest request,
            Endpoint from,
            @Nullable ConnectPoint to,
            Label label,
            MacAddress destination,
            Consumer<PingView> done) {
        ConnectPoint port = from.port();
        boolean flooded = !flows.isKnown(label, destination);
        TraceView trace = flows.trace(from, request.source(), destination, request.priority());
        flows.checkNoForeignEgress(trace);
        if (requests.isNeeded(port.deviceId(), label, destination)) {
            // The switch is full. Its flood reaches other ports too, which proves nothing.
            trace = flows.endingAt(label, destination, trace);
        }
        List<Endpoint> receivers =
                trace.delivered().stream()
                        .filter(at -> to == null ? !flooded : flows.areAlike(at.port(), to))
                        .collect(toImmutableList());
        if (receivers.isEmpty()) {
            done.accept(
                    unsent(request, label, whyUndelivered(port, to, label, destination, trace)));
        } else if (flooded && flows.floodsNothing(from, destination)) {
            done.accept(
                    unsent(
                            request,
                            label,
                            places.at(
                                    port,
                                    "no station is known at the other end, and storm control drops all unknown unicast")));
        } else {
            MacAddress source =
                    Optional.ofNullable(request.source())
                            .or(() -> flows.stationAt(port, label))
                            .orElse(MacAddress.ZERO);
            ImmutableOamFrame frame =
                    flows.frame(from, destination, request.priority(), request.size())
                            .withSourceBits(Math.floorMod(source.toLong(), OamFrame.SOURCES))
                            .withTcp(request.protocol() == PingRequest.Protocol.TCP)
                            .withSourcePort(request.sourcePort())
                            .withDestinationPort(request.destinationPort());
            PlannedPath path = flows.path(from, trace, receivers);
            start(request, label, path, Flow.fromEndpoint(port, frame, path), done);
        }
    }

    /** The VLAN that is given, or else the only one that leads to the other end. */
    private int vlan(PingRequest request, ConnectPoint from, @Nullable ConnectPoint to) {
        PortConfig own = flows.settings(from);
        Integer given = request.vlan();
        Integer toVlan = request.toVlan();
        Predicate<Label> leadsThere;
        if (to == null) {
            leadsThere = label -> flows.isKnown(label, requireNonNull(request.destination()));
        } else {
            PortConfig far = flows.settings(to);
            if (toVlan != null && !far.vlans().contains(toVlan)) {
                throw refusal("toVlan", toVlan, "this VLAN is not enabled on " + places.text(to));
            }
            leadsThere =
                    (toVlan == null ? far.vlans() : VlanSet.of(toVlan))
                                    .stream().mapToObj(far::label).collect(toImmutableSet())
                            ::contains;
        }
        if (given != null) {
            checkRange("vlan", given, VlanSet.MIN, VlanSet.MAX);
            if (to != null && own.vlans().contains(given) && !leadsThere.test(own.label(given))) {
                throw refusal(
                        "to",
                        to,
                        "it has no such endpoint in "
                                + own.label(given)
                                + ", the label of VLAN "
                                + given);
            }
            return given;
        }
        VlanSet candidates = own.vlans().filter(vlan -> leadsThere.test(own.label(vlan)));
        if (candidates.size() == 1) {
            return candidates.first();
        }
        if (!candidates.isEmpty()) {
            throw refusal(
                    "vlan",
                    null,
                    "give one of the VLANs "
                            + Ascii.truncate(candidates.toString(), VLANS_IN_MESSAGE, "..."));
        }
        throw to == null
                ? refusal(
                        "to",
                        request.destination(),
                        "no station has this address in a label of " + places.text(from))
                : refusal("to", to, "it shares no label with " + places.text(from));
    }

    private Deviation whyUndelivered(
            ConnectPoint from,
            @Nullable ConnectPoint to,
            Label label,
            MacAddress destination,
            TraceView trace) {
        boolean known = flows.isKnown(label, destination);
        if (to == null) {
            return places.at(
                    from,
                    known
                            ? trace.summary()
                            : "no station has the address " + destination + " in " + label);
        }
        // The gate is the same in both directions, so a frame from the far port shows why it is
        // shut.
        TraceView back =
                flows.trace(Endpoint.of(to, flows.vlansIn(to, label).first()), null, NO_STATION, 0);
        if (back.label() == null) {
            return places.at(to, back.summary());
        }
        if (known && !trace.delivered().isEmpty()) {
            return places.at(
                    to,
                    destination
                            + " is not here, but at "
                            + places.text(trace.delivered().get(0).port()));
        }
        return places.at(
                to,
                trace.steps().stream()
                        .filter(
                                step ->
                                        step.action() == TraceStep.Action.DROP
                                                && to.equals(step.port()))
                        .map(TraceStep::reason)
                        .findFirst()
                        .orElseGet(
                                () ->
                                        trace.delivered().isEmpty()
                                                ? trace.summary()
                                                : "the plan sends no flood from "
                                                        + places.text(from)
                                                        + " to this port"));
    }

    private void start(
            PingRequest request,
            @Nullable Label label,
            PlannedPath path,
            Flow flow,
            Consumer<PingView> done) {
        if (places.isConnected(path.origin())) {
            sessions.start(new PingSession(request, label, flow, switchFlows, places, done));
        } else {
            done.accept(
                    unsent(
                            request,
                            label,
                            places.at(
                                    path.origin(),
                                    "the switch is not connected, so it cannot send")));
        }
    }

    private static PingView unsent(PingRequest request, @Nullable Label label, Deviation reason) {
        return ImmutablePingView.builder()
                .ok(false)
                .summary("no frame was sent; " + reason.message())
                .label(label)
                .size(request.size())
                .sent(0)
                .answered(0)
                .addDifferences(reason)
                .build();
    }
}
