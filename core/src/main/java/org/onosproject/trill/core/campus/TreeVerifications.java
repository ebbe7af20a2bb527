package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;
import static org.onosproject.trill.core.campus.EndpointFlows.refusal;
import static org.onosproject.trill.core.campus.Views.checkRange;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.ImmutableVerifyView;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.VerifyRequest;
import org.onosproject.trill.api.view.VerifyView;
import org.onosproject.trill.core.oam.Flow;
import org.onosproject.trill.core.oam.ImmutablePlannedFlood;
import org.onosproject.trill.core.oam.Places;
import org.onosproject.trill.core.oam.PlannedFlood;
import org.onosproject.trill.core.oam.PlannedPath;
import org.onosproject.trill.core.oam.Sessions;
import org.onosproject.trill.core.oam.SwitchFlows;
import org.onosproject.trill.core.oam.VerifySession;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.Planner;

/**
 * Checks an operator's request to verify a label's tree, chooses the endpoints that flood, and
 * starts the session.
 */
final class TreeVerifications {
    private static final int MAX_FLOODS = 64;

    /** No further switch floods once the floods so far have this many hops and receivers. */
    private static final int MAX_STEPS = 4000;

    private final Planner planner;
    private final PortBindings bindings;
    private final EndpointFlows flows;
    private final SwitchFlows switchFlows;
    private final Places places;
    private final Sessions sessions;

    TreeVerifications(
            Planner planner,
            PortBindings bindings,
            EndpointFlows flows,
            SwitchFlows switchFlows,
            Places places,
            Sessions sessions) {
        this.planner = planner;
        this.bindings = bindings;
        this.flows = flows;
        this.switchFlows = switchFlows;
        this.places = places;
        this.sessions = sessions;
    }

    void start(Label label, VerifyRequest request, Consumer<VerifyView> done) {
        checkRange("size", request.size(), PingRequest.MIN_SIZE, PingRequest.MAX_SIZE);
        MacAddress group = request.destination();
        if (!(group.isBroadcast() || group.isMulticast())
                || ControlFrames.isLinkLocal(group)
                || group.equals(TestFrame.DESTINATION)
                || group.equals(ControlFrames.ECHO_REQUEST)) {
            throw refusal(
                    "destination",
                    group,
                    "expected the broadcast address, or a multicast address that bridges forward");
        }
        ImmutableVerifyView.Builder unsent =
                ImmutableVerifyView.builder().ok(false).label(label).size(request.size());
        ConnectPoint from = request.fromPort();
        List<Endpoint> open =
                from == null
                        ? openEndpoints(label, request.vlan())
                        : List.of(given(label, from, request.vlan()));
        Map<DeviceId, Endpoint> origins = new LinkedHashMap<>();
        open.stream()
                .filter(at -> !flows.floodsNothing(at, group))
                .forEach(at -> origins.putIfAbsent(at.port().deviceId(), at));
        if (origins.isEmpty()) {
            done.accept(
                    unsent.summary(
                                    "no frame was sent; "
                                            + (open.isEmpty()
                                                    ? "no endpoint of " + label + " is open"
                                                    : "storm control drops all such floods"))
                            .build());
            return;
        }
        List<PlannedFlood> floods = new ArrayList<>();
        int steps = 0;
        for (Iterator<Endpoint> next = origins.values().iterator();
                next.hasNext() && floods.size() < MAX_FLOODS && steps < MAX_STEPS; ) {
            Endpoint origin = next.next();
            TraceView trace = flows.trace(origin, null, group, 0);
            if (trace.label() == null) {
                Deviation reason = places.at(origin.port(), trace.summary());
                done.accept(
                        unsent.summary("no frame was sent; " + reason.message())
                                .addDifferences(reason)
                                .build());
                return;
            }
            floods.add(flood(label, origin, request, trace));
            steps += trace.steps().size();
        }
        sessions.start(
                new VerifySession(
                        label, request.size(), floods, origins.size(), switchFlows, places, done));
    }

    private List<Endpoint> openEndpoints(Label label, @Nullable Integer vlan) {
        if (vlan != null) {
            throw refusal("vlan", vlan, "give the port too, as \"from\"");
        }
        return planner.attachments(label).stream()
                .filter(each -> each.gate() == Attachment.Gate.OPEN)
                .map(Attachment::endpoint)
                .filter(at -> places.isConnected(at.port().deviceId()))
                .sorted(Endpoint.ORDER)
                .collect(toImmutableList());
    }

    private Endpoint given(Label label, ConnectPoint from, @Nullable Integer vlan) {
        ConnectPoint port = bindings.one("from", from);
        VlanSet vlans = flows.vlansIn(port, label);
        if (vlans.isEmpty() || (vlan != null && !vlans.contains(vlan))) {
            throw refusal("from", from, "it has no such endpoint in " + label);
        }
        if (!places.isConnected(port.deviceId())) {
            throw refusal("from", from, "its switch is not connected");
        }
        return Endpoint.of(port, vlan == null ? vlans.first() : vlan);
    }

    private PlannedFlood flood(
            Label label, Endpoint origin, VerifyRequest request, TraceView trace) {
        flows.checkNoForeignEgress(trace);
        // The first switch decapsulates its own flood, so it answers even if it has no other
        // endpoint.
        PlannedPath path =
                flows.path(
                                origin,
                                trace,
                                ImmutableList.<Endpoint>builder()
                                        .add(origin)
                                        .addAll(trace.delivered())
                                        .build())
                        .withToAll(true);
        Map<Endpoint, String> cutOff = new LinkedHashMap<>();
        for (TraceStep step : trace.steps()) {
            ConnectPoint port = step.port();
            if (step.action() == TraceStep.Action.DROP
                    && port != null
                    && !flows.vlansIn(port, label).isEmpty()) {
                cutOff.put(
                        Endpoint.of(port, flows.vlansIn(port, label).first()),
                        requireNonNull(step.reason()));
            }
        }
        return ImmutablePlannedFlood.builder()
                .origin(origin)
                .flow(
                        Flow.fromEndpoint(
                                origin.port(),
                                flows.frame(origin, request.destination(), 0, request.size()),
                                path))
                .receivers(trace.delivered())
                .cutOff(cutOff)
                .build();
    }
}
