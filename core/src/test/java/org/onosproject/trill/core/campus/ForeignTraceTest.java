package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.onosproject.trill.core.campus.PeeredCampuses.LOCAL;
import static org.onosproject.trill.core.campus.PeeredCampuses.RED;
import static org.onosproject.trill.core.campus.PeeredCampuses.foreign;
import static org.onosproject.trill.core.sim.Frames.station;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.view.ImmutablePingRequest;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.ImmutableVerifyRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.VerifyRequest;
import org.onosproject.trill.api.view.VerifyView;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** Traces, pings and tenants' health, where switch 2 is reached through two foreign RBridges. */
class ForeignTraceTest {
    private final PeeredCampuses both = PeeredCampuses.withForeignTransit(Profile.DRAFT);
    private final Network net = both.ours;
    private final ImmutablePingRequest switches =
            ImmutablePingRequest.builder()
                    .fromSwitch(Network.device(3))
                    .toSwitch(Network.device(2))
                    .build();

    private ImmutableTraceRequest from3(MacAddress destination) {
        return ImmutableTraceRequest.builder()
                .port(both.red.get(3).id())
                .vlan(10)
                .destination(destination)
                .build();
    }

    private static List<DeviceId> delivered(TraceView trace) {
        return Lists.transform(trace.delivered(), at -> at.port().deviceId());
    }

    private TenantHealth health(Label label, Map<Integer, SimPort> ports, Integer... switches) {
        return net.show.health(
                label, 10, Stream.of(switches).map(ports::get).toArray(SimPort[]::new));
    }

    /** The simulator loses a frame at a peering port. Here switch 2 reports it all the same. */
    private <T> T await(boolean returned, Consumer<Consumer<T>> start) {
        List<T> results = new ArrayList<>();
        start.accept(results::add);
        net.runUntil(
                () -> {
                    for (byte[] frame : returned ? net.oam.sent : List.<byte[]>of()) {
                        for (Punt.Reason reason :
                                List.of(Punt.Reason.OAM_HOP, Punt.Reason.OAM_ANSWER)) {
                            net.campus()
                                    .received(
                                            ImmutablePunt.of(
                                                    both.peering.get(2).id(), reason, frame),
                                            net.now());
                        }
                    }
                    net.oam.sent.clear();
                    return !results.isEmpty();
                });
        return results.get(0);
    }

    @ParameterizedTest
    @ValueSource(ints = {0x0800, 0x9000})
    void aTraceGoesToAndThroughForeignRBridges(int ethertype) {
        both.hear(station(12), 12);
        TraceView flood = net.views().trace(from3(MacAddress.BROADCAST).withEthertype(ethertype));
        TraceView unicast = net.views().trace(from3(station(12)).withEthertype(ethertype));

        assertThat(delivered(flood))
                .containsExactlyInAnyOrder(
                        Network.device(1), Network.device(2), foreign(11), foreign(12));
        assertThat(flood.summary())
                .startsWith("delivered to 2 ports and 2 foreign RBridges")
                .contains("predicted");
        assertThat(delivered(unicast)).containsExactly(foreign(12));
        assertThat(unicast.steps())
                .filteredOn(step -> step.device().equals(foreign(11)))
                .singleElement()
                .satisfies(
                        step -> {
                            assertThat(step.reason()).contains("predicts");
                            assertThat(step.header()).contains("hop count 61");
                        });
    }

    @Test
    void aTraceMaySupposeThatAPeeringPortIsDown() {
        both.hear(station(12), 12);
        TraceView flood =
                net.views().trace(from3(MacAddress.BROADCAST).withDown(both.peering.get(2).id()));
        TraceView unicast =
                net.views().trace(from3(station(12)).withDown(both.peering.get(2).id()));

        assertThat(delivered(flood))
                .containsExactlyInAnyOrder(Network.device(1), foreign(11), foreign(12));
        assertThat(delivered(unicast)).containsExactly(foreign(12));
    }

    @Test
    void aPingAndAVerificationCrossForeignRBridgesAsOneHop() {
        PingView ping = await(true, done -> net.campus().oam().ping(switches, done));
        VerifyRequest tree =
                ImmutableVerifyRequest.builder()
                        .label(LOCAL)
                        .fromPort(both.local.get(3).id())
                        .build();
        VerifyView verified = await(true, done -> net.campus().oam().verify(tree, done));

        assertThat(ping.ok()).as(ping.summary()).isTrue();
        assertThat(ping.paths().get(0).hops())
                .last()
                .satisfies(
                        hop ->
                                assertThat(List.of(hop.port(), hop.peer()))
                                        .containsExactly(
                                                both.peering.get(1).id(),
                                                both.peering.get(2).id()));
        assertThat(verified.ok()).as(verified.summary()).isTrue();
    }

    @Test
    void aLossAmongForeignRBridgesBlamesNoTrunk() {
        PingView ping = await(false, done -> net.campus().oam().ping(switches, done));

        assertThat(ping.ok()).isFalse();
        assertThat(ping.differences())
                .singleElement()
                .matches(found -> found.message().contains("through foreign RBridges"));
    }

    @Test
    void noTestFrameIsSentTowardsForeignStations() {
        both.hear(station(12), 12);
        Oam oam = net.campus().oam();
        ImmutablePingRequest.Builder ping =
                ImmutablePingRequest.builder().fromPort(both.red.get(3).id());
        List<Runnable> tests =
                List.of(
                        () ->
                                oam.verify(
                                        ImmutableVerifyRequest.builder().label(RED).build(),
                                        done -> {}),
                        () -> oam.ping(ping.build().withDestination(station(12)), done -> {}),
                        () -> oam.ping(ping.build().withToPort(both.red.get(1).id()), done -> {}),
                        () -> oam.ping(switches.withToSwitch(foreign(12)), done -> {}));

        tests.forEach(
                test ->
                        assertThatThrownBy(test::run)
                                .isInstanceOf(InvalidConfigException.class)
                                .hasMessageContaining("foreign RBridge"));
        net.run(500);
        assertThat(net.oam.sent).isEmpty();
    }

    @Test
    void aLostPeerCountsOnlyForTheTenantsThatItServed() {
        assertThat(health(RED, both.red, 1, 2, 3).level()).isEqualTo(TenantHealth.Level.HEALTHY);
        assertThat(net.views().rbridges()).extracting(RBridgeView::trunks).containsExactly(2, 1, 1);

        List.of(1, 2).forEach(number -> net.setCarrier(both.peering.get(number), false));
        both.settle();
        assertThat(health(RED, both.red, 1, 3).reason()).contains(ProblemCode.PEER_DOWN.code());
        assertThat(health(LOCAL, both.local, 1, 3).level()).isEqualTo(TenantHealth.Level.HEALTHY);

        net.setCarrier(both.peering.get(1), true);
        both.settle();
        assertThat(health(RED, both.red, 1, 3).level()).isEqualTo(TenantHealth.Level.HEALTHY);
        assertThat(health(RED, both.red, 2).reason())
                .contains("no trunk joins the parts", foreign(11).toString());
    }

    @Test
    void aProblemOfAPeeringPortCountsForTheTenantsThatCrossIt() {
        Problem problem =
                ProblemCode.ISIS_AUTHENTICATION.at(
                        TrillJson.text(both.peering.get(1).id()), "a cause");
        Function<Tenant, TenantHealth> check =
                net.campus().healthCheck(List.of(problem), net.now());
        ImmutableTenant.Builder red = ImmutableTenant.builder().name("red").label(RED);

        assertThat(
                        check.apply(
                                        red.addEndpoints(
                                                        TenantEndpoint.tagged(
                                                                both.red.get(3).id(), 10))
                                                .build())
                                .reason())
                .contains(problem.code());
    }
}
