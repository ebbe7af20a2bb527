package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.config.BadField;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** A square of four switches, with an edge port at two opposite corners. */
class TraceTest {
    private final Network net = new Network();
    private final SimPort from = net.edge(1);
    private final SimPort to = net.edge(3);
    private final List<List<SimPort>> sides =
            List.of(net.cable(1, 2), net.cable(2, 3), net.cable(3, 4), net.cable(4, 1));
    private final ImmutableTraceRequest request =
            ImmutableTraceRequest.builder().port(from.id()).destination(Frames.station(3)).build();

    @BeforeEach
    void learn() {
        net.converge();
        net.speak(to, Frames.station(3), 1);
    }

    private TraceView trace(TraceRequest frame) {
        return net.views().trace(frame);
    }

    private static List<TraceStep> hops(TraceView trace) {
        return trace.steps().stream()
                .filter(step -> step.action() == TraceStep.Action.FORWARD)
                .collect(toImmutableList());
    }

    @Test
    void knownUnicastShowsBothEqualCostPathsAndOneDelivery() {
        TraceView trace = trace(request);

        assertThat(hops(trace))
                .map(TraceStep::alternative)
                .containsExactly(true, true, false, false);
        assertThat(hops(trace).get(3).header())
                .isEqualTo("unicast, egress 3, ingress 1, hop count 62, label vlan:1, priority 0");
        assertThat(trace.delivered()).containsExactly(Endpoint.of(to.id(), 1));
    }

    @Test
    void everyBranchEndsWhereverThePathsMeetAgain() {
        assertThat(lastSteps(trace(request)))
                .map(TraceStep::port)
                .containsExactly(to.id(), to.id());

        net.cable(3, 5);
        net.cable(3, 6);
        net.cable(5, 7);
        net.cable(6, 7);
        SimPort far = net.edge(7);
        net.converge();
        net.speak(far, Frames.station(7), 1);
        TraceView trace = trace(request.withDestination(Frames.station(7)));

        assertThat(lastSteps(trace))
                .hasSize(3)
                .allMatch(step -> step.action() == TraceStep.Action.EGRESS)
                .allMatch(step -> far.id().equals(step.port()));
        assertThat(hops(trace)).map(TraceStep::port).hasSize(8).doesNotHaveDuplicates();
        assertThat(hops(trace))
                .map(TraceStep::reason)
                .containsOnlyOnce("from there it goes on as the other path does");
        assertThat(trace.delivered()).containsExactly(Endpoint.of(far.id(), 1));
    }

    private static List<TraceStep> lastSteps(TraceView trace) {
        List<TraceStep> steps = trace.steps();
        return IntStream.range(0, steps.size())
                .filter(
                        index ->
                                steps.stream()
                                        .noneMatch(step -> Objects.equals(step.parent(), index)))
                .mapToObj(steps::get)
                .collect(toImmutableList());
    }

    @Test
    void aBroadcastFollowsThePrunedTree() {
        TraceView trace = trace(request.withDestination(MacAddress.BROADCAST));

        assertThat(hops(trace))
                .hasSize(2)
                .allMatch(step -> step.header().startsWith("multi-destination"));
        assertThat(trace.steps()).map(TraceStep::parent).containsExactly(null, 0, 1, 2);
    }

    @Test
    void anUnusualEthertypeTakesTheSlowPath() {
        assertThat(trace(request.withEthertype(0x9000)).steps())
                .map(TraceStep::action)
                .containsExactly(
                        TraceStep.Action.INGRESS, TraceStep.Action.PUNT, TraceStep.Action.EGRESS);
    }

    @Test
    void whatIfATrunkWereDownChangesTheAnswerAndNotTheCampus() {
        assertThat(hops(trace(request.withDown(sides.get(1).get(0).id()))))
                .map(TraceStep::peer)
                .containsExactly(sides.get(3).get(0).id(), sides.get(2).get(0).id());
        assertThat(
                        trace(request.withDown(sides.get(1).get(0).id(), sides.get(2).get(1).id()))
                                .summary())
                .isEqualTo("no trunk leads to " + to.id().deviceId());
        assertThat(hops(trace(request))).hasSize(4);
    }

    @Test
    void aDropHasItsExactReason() {
        assertThat(trace(request.withVlan(7)).summary())
                .isEqualTo("VLAN 7 is not enabled on the port");
        assertThat(trace(request.withPort(sides.get(0).get(0).id())).summary())
                .contains("is a trunk");
        assertThat(trace(request.withPort(to.id())).summary())
                .contains("the link that the frame came from");
        assertThat(trace(request.withDestination(ControlFrames.BRIDGE_GROUP)).summary())
                .contains("link-local");

        net.receive(to, Frames.bpdu(1));
        net.receive(to, Frames.bpdu(2));
        net.run(18_100);
        assertThat(trace(request).summary()).startsWith("inhibited: root change, 12 s left");
        assertThat(trace(request.withDown(sides.get(0).get(0).id())).summary())
                .startsWith("inhibited: root change, 12 s left");
    }

    @Test
    void aPortThatIsAlreadyDownOrNamedTwiceMayBeSupposedDown() {
        ConnectPoint near = sides.get(1).get(0).id();
        ConnectPoint far = sides.get(1).get(1).id();
        TraceView expected = trace(request.withDown(near));
        assertThat(trace(request.withDown(near, near))).isEqualTo(expected);
        assertThat(trace(request.withDown(near, far))).isEqualTo(expected);

        SimPort spare = net.edge(2);
        net.setCarrier(spare, false);
        net.setCarrier(sides.get(1).get(0), false);
        net.delete(sides.get(1).get(1));
        net.converge();
        assertThat(trace(request.withDown(near, far, spare.id()))).isEqualTo(expected);
    }

    @Test
    void anUnknownPortIsTheUsersMistake() {
        for (String port : List.of("of:0000000000000001/99", "of:0000000000000009/1")) {
            assertRefused(
                    () -> trace(request.withDown(to.id(), ConnectPoint.fromString(port))),
                    "down",
                    port);
        }
    }

    @Test
    void aNumberOutOfRangeIsTheUsersMistake() {
        assertRefused(() -> trace(request.withVlan(4096)), "vlan", "4096");
        assertRefused(() -> trace(request.withPriority(8)), "priority", "8");
        assertRefused(() -> trace(request.withEthertype(-1)), "ethertype", "-1");
        CampusViews views = net.views();
        for (Consumer<Query> list :
                List.<Consumer<Query>>of(
                        views::ports,
                        views::links,
                        views::labels,
                        views::stations,
                        views::groups,
                        views::wire)) {
            assertRefused(
                    () -> list.accept(ImmutableQuery.builder().offset(-1).build()), "offset", "-1");
            assertRefused(
                    () -> list.accept(ImmutableQuery.builder().limit(-2).build()), "limit", "-2");
        }
    }

    private static void assertRefused(Runnable call, String field, String value) {
        assertThatThrownBy(call::run)
                .isInstanceOfSatisfying(
                        InvalidConfigException.class,
                        e ->
                                assertThat(e.fields())
                                        .map(BadField::path, BadField::value)
                                        .containsExactly(tuple(field, value)));
    }
}
