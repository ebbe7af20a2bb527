package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.ImmutableTraceView;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.oam.Crossing;
import org.onosproject.trill.core.oam.ImmutableCrossing;
import org.onosproject.trill.core.oam.ImmutablePlannedPath;
import org.onosproject.trill.core.packet.ImmutableOamFrame;
import org.onosproject.trill.core.packet.ImmutableTag;

/**
 * Works out, from the plan's trace, the frames that an endpoint sends in a ping or a verification.
 */
final class EndpointFlows {
    private final RBridges rbridges;
    private final PlanReader plan;
    private final PortBindings bindings;
    private final StationTable stations;
    private final Function<TraceRequest, TraceView> tracer;

    EndpointFlows(
            RBridges rbridges,
            PlanReader plan,
            PortBindings bindings,
            StationTable stations,
            Function<TraceRequest, TraceView> tracer) {
        this.rbridges = rbridges;
        this.plan = plan;
        this.bindings = bindings;
        this.stations = stations;
        this.tracer = tracer;
    }

    static InvalidConfigException refusal(String field, @Nullable Object value, String cause) {
        String text =
                value instanceof ConnectPoint
                        ? TrillJson.text((ConnectPoint) value)
                        : Objects.toString(value, null);
        return new InvalidConfigException(field, text, cause);
    }

    /** The settings of a port, also of one that is down. */
    PortConfig settings(ConnectPoint port) {
        return bindings.bound().port(port);
    }

    /** The port's VLANs that are in the label. */
    VlanSet vlansIn(ConnectPoint port, Label label) {
        PortConfig settings = settings(port);
        return settings.vlans().filter(vlan -> settings.label(vlan).equals(label));
    }

    /** Whether the ports are one, or are members of one link aggregation. */
    boolean areAlike(ConnectPoint one, ConnectPoint other) {
        Optional<String> lag = rbridges.port(one).map(LagViews::nameOf);
        return one.equals(other)
                || (lag.isPresent() && lag.equals(rbridges.port(other).map(LagViews::nameOf)));
    }

    boolean isKnown(Label label, MacAddress station) {
        return stations.find(label, station).isPresent();
    }

    /**
     * The lowest address that is known on the port, so that a repeated ping takes the same path.
     */
    Optional<MacAddress> stationAt(ConnectPoint port, Label label) {
        Map<ConnectPoint, Boolean> alike = new HashMap<>();
        return stations.in(label).stream()
                .filter(
                        station ->
                                alike.computeIfAbsent(
                                        station.endpoint().port(), at -> areAlike(port, at)))
                .map(MacEntry::mac)
                .min(Comparator.comparingLong(MacAddress::toLong));
    }

    TraceView trace(
            Endpoint from, @Nullable MacAddress source, MacAddress destination, int priority) {
        return tracer.apply(
                ImmutableTraceRequest.builder()
                        .port(from.port())
                        .vlan(from.vlan())
                        .source(source)
                        .destination(destination)
                        .priority(priority)
                        .build());
    }

    /** The trace, with only the deliveries to a known station's port. */
    TraceView endingAt(Label label, MacAddress station, TraceView trace) {
        ConnectPoint home = stations.find(label, station).orElseThrow().endpoint().port();
        return ImmutableTraceView.copyOf(trace)
                .withDelivered(
                        Iterables.filter(trace.delivered(), at -> areAlike(home, at.port())));
    }

    /** Whether storm control drops every such frame that the endpoint floods. */
    boolean floodsNothing(Endpoint from, MacAddress destination) {
        StormControl.Traffic traffic =
                destination.isBroadcast()
                        ? StormControl.Traffic.BROADCAST
                        : destination.isMulticast()
                                ? StormControl.Traffic.MULTICAST
                                : StormControl.Traffic.UNKNOWN_UNICAST;
        PortConfig settings = settings(from.port());
        return Stream.of(settings.stormControl(), settings.endpoint(from.vlan()).stormControl())
                .anyMatch(limits -> limits.limit(traffic).equals(Optional.of(0)));
    }

    /** The frame has a tag if the endpoint's stations would give it one. */
    ImmutableOamFrame frame(Endpoint from, MacAddress destination, int priority, int size) {
        boolean untagged = settings(from.port()).untagged() == from.vlan() && priority == 0;
        return ImmutableOamFrame.builder()
                .destination(destination)
                .tags(untagged ? List.of() : List.of(ImmutableTag.of(priority, false, from.vlan())))
                .size(size)
                .build();
    }

    ImmutablePlannedPath path(Endpoint from, TraceView trace, List<Endpoint> receivers) {
        List<Crossing> hops =
                trace.steps().stream()
                        .filter(step -> step.action() == TraceStep.Action.FORWARD)
                        .map(
                                step ->
                                        ImmutableCrossing.of(
                                                requireNonNull(step.port()),
                                                requireNonNull(step.peer())))
                        .collect(toImmutableList());
        ImmutablePlannedPath.Builder path =
                ImmutablePlannedPath.builder()
                        .origin(from.port().deviceId())
                        .hops(Crossing.betweenOwn(hops, device -> !isForeign(device)));
        receivers.forEach(at -> path.addTargets(at.port().deviceId()));
        return path.build();
    }

    boolean isForeign(DeviceId device) {
        return plan.isForeign(device);
    }

    /** A foreign RBridge would not answer, and would give the frames to its stations. */
    void checkNoForeignEgress(TraceView trace) {
        for (Endpoint at : trace.delivered()) {
            if (isForeign(at.port().deviceId())) {
                throw refusal(
                        "",
                        null,
                        "the frames would reach the stations of the foreign RBridge "
                                + at.port().deviceId()
                                + ", which answers none; ping a known station of this campus, or trace the frame");
            }
        }
    }
}
