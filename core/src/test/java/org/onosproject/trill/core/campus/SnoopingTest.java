package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** A source on switch 1; a router, a listener and a bystander on switches 2, 3 and 4 around it. */
class SnoopingTest {
    private static final String GROUP = "239.1.1.1";

    private final Network net = new Network();
    private final SimPort source = net.edge(1);
    private final SimPort router = net.edge(2);
    private final SimPort listener = net.edge(3);
    private final SimPort bystander = net.edge(4);

    @BeforeEach
    void join() {
        IntStream.of(2, 3, 4).forEach(spoke -> net.cable(1, spoke));
        net.converge();
    }

    private void queried() {
        net.receive(router, Igmp.query("10.0.0.1"));
        net.receive(listener, Igmp.report(GROUP));
        net.run(2000);
    }

    private List<ConnectPoint> reached(String group) {
        TraceView trace =
                net.views()
                        .trace(
                                ImmutableTraceRequest.builder()
                                        .port(source.id())
                                        .destination(Igmp.mac(group))
                                        .build());
        assertThat(trace.steps())
                .filteredOn(step -> step.action() == TraceStep.Action.FORWARD)
                .as("trunks crossed")
                .hasSizeLessThanOrEqualTo(trace.delivered().size());
        return Lists.transform(trace.delivered(), Endpoint::port);
    }

    @Test
    void aGroupReachesItsListenersAndRoutersOnly() {
        queried();

        assertThat(reached(GROUP)).containsExactlyInAnyOrder(router.id(), listener.id());
        assertThat(reached("239.2.2.2")).as("an unregistered group is flooded").hasSize(3);
    }

    @Test
    void reportsGoToRoutersOnlyAndQueriesToAll() {
        queried();

        assertThat(router.sent).contains(Igmp.report(GROUP));
        assertThat(bystander.sent)
                .contains(Igmp.query("10.0.0.1"))
                .doesNotContain(Igmp.report(GROUP));
    }

    @Test
    void withNoQuerierOrBeforeItIsAnsweredNothingIsPruned() {
        net.receive(listener, Igmp.report(GROUP));
        net.run(2000);
        assertThat(reached(GROUP)).hasSize(3);
        assertThat(bystander.sent).contains(Igmp.report(GROUP));

        net.receive(router, Igmp.query("10.0.0.1"));
        net.run(900);
        assertThat(reached(GROUP)).hasSize(3);
    }

    @Test
    void whenTheQuerierGoesQuietFloodingResumes() {
        net.config.change(config -> config.withMembershipTime(Duration.ofSeconds(20)));
        queried();
        net.run(15_000);
        net.receive(listener, Igmp.report(GROUP));
        net.run(5000);

        assertThat(reached(GROUP)).hasSize(3);
    }

    @Test
    void aLeaveEndsAMembershipUnlessAnotherListenerAnswers() {
        queried();
        net.receive(bystander, Igmp.report(GROUP));
        Stream.of(listener, bystander).forEach(port -> net.receive(port, Igmp.leave(GROUP)));
        net.run(1000);
        net.receive(listener, Igmp.report(GROUP));
        assertThat(reached(GROUP)).hasSize(3);

        net.run(3000);
        assertThat(reached(GROUP)).containsExactlyInAnyOrder(router.id(), listener.id());
    }

    @ParameterizedTest
    @ValueSource(strings = {"224.0.0.5", "224.0.0.251", "239.128.0.5"})
    void linkLocalGroupsAndThoseThatShareTheirAddressAreNeverPruned(String group) {
        queried();
        net.receive(listener, Igmp.report(group));
        net.run(100);

        assertThat(reached(group)).hasSize(3);
    }

    @Test
    void aProxysQueryMarksNoRouterAndAConfiguredRouterNeedsNoQuery() {
        net.config.port(bystander, port -> port.withMulticastRouter(true));
        net.receive(router, Igmp.query("0.0.0.0"));
        net.receive(listener, Igmp.report(GROUP));
        net.run(2000);

        assertThat(reached(GROUP)).containsExactlyInAnyOrder(bystander.id(), listener.id());
    }

    @Test
    void aNewPortGetsEveryGroupUntilItHasBeenQueried() {
        queried();
        SimPort late = net.edge(4);
        net.converge();
        assertThat(reached(GROUP)).contains(late.id());

        queried();
        assertThat(reached(GROUP)).doesNotContain(late.id());
    }

    @Test
    void aPortWithTooManyGroupsGetsThemAll() {
        queried();
        for (int i = 0; i < 1100; i++) {
            net.receive(bystander, Igmp.report("239.9." + (1 + i / 256) + "." + i % 256));
            net.run(2);
        }
        net.run(200);

        assertThat(
                        net.views()
                                .groups(ImmutableQuery.builder().port(bystander.id()).build())
                                .total())
                .isEqualTo(1024);
        assertThat(reached(GROUP)).contains(bystander.id());
    }

    @Test
    void aDamagedReportIsCountedAndNotBelieved() {
        byte[] payload = Igmp.report(GROUP).payload();
        payload[27]++;
        net.receive(
                listener, ImmutableEthernetFrame.copyOf(Igmp.report(GROUP)).withPayload(payload));

        assertThat(net.show.counter(listener, "malformed")).isEqualTo(1);
        assertThat(net.views().groups(Query.all()).items()).isEmpty();
    }
}
