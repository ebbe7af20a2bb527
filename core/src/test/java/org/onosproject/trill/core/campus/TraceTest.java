package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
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
}
