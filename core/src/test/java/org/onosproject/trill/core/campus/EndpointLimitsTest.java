package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.ImmutableEndpointConfig;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class EndpointLimitsTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);

    private final Network net = new Network();
    private final SimPort shared = net.edge(1);
    private final SimPort far = net.edge(1);

    @BeforeEach
    void serve() {
        net.config.tenant(RED, 10, shared, far);
        net.config.tenant(BLUE, 20, shared, far);
        net.converge();
    }

    private void send(int frames, int vlan, int source, MacAddress destination) {
        for (int i = 0; i < frames; i++) {
            net.receive(
                    shared, Frames.tagged(Frames.data(Frames.station(source), destination), vlan));
        }
    }

    private long delivered(int vlan) {
        return far.delivered().stream().filter(frame -> frame.tags().get(0).vlan() == vlan).count();
    }

    private void assertOnlyRedHas(String code) {
        assertThat(net.show.places()).containsExactly(code + " " + shared + " VLAN 10");
        assertThat(net.show.health(RED, 10, shared, far).level())
                .isEqualTo(TenantHealth.Level.DEGRADED);
        assertThat(net.show.health(BLUE, 20, shared, far).level())
                .isEqualTo(TenantHealth.Level.HEALTHY);
    }

    private Set<Integer> meteredVlans() {
        return net.sw(1)
                .installed(PortPlan.class)
                .filter(plan -> plan.port().equals(shared.id().port()))
                .findFirst()
                .orElseThrow()
                .meteredVlans();
    }

    @Test
    void eachEndpointHasItsOwnShareOfTheSlowPath() {
        send(2000, 10, 1, MacAddress.BROADCAST);
        send(100, 20, 1, MacAddress.BROADCAST);

        assertThat(delivered(10)).isEqualTo(SlowPathLimits.COPIES_PER_SECOND);
        assertThat(delivered(20)).isEqualTo(100);
        assertThat(meteredVlans()).containsExactly(10, 20);
        assertOnlyRedHas("slow-path-drops");
    }

    @Test
    void eachEndpointHasItsOwnLimitOfStations() {
        net.config.change(config -> config.withMaxStations(5));
        net.config.endpoint(shared, 10, ImmutableEndpointConfig.builder().maxStations(3).build());
        for (int i = 1; i <= 5; i++) {
            net.speak(shared, Frames.station(i), 10);
        }
        for (int i = 1; i <= 5; i++) {
            net.speak(shared, Frames.station(i), 20);
        }

        assertThat(net.show.port(shared).stations()).isEqualTo(3 + 5);
        assertOnlyRedHas("station-limit");
    }

    @Test
    void eachEndpointHasItsOwnLimitOfGroups() {
        for (int vlan : List.of(10, 20)) {
            net.receive(far, Frames.tagged(Igmp.query("10.0.0.1"), vlan));
        }
        for (int i = 0; i < 1100; i++) {
            net.receive(shared, Frames.tagged(Igmp.report("239.1." + i / 256 + "." + i % 256), 10));
            net.run(2);
        }
        net.receive(shared, Frames.tagged(Igmp.report("239.9.9.9"), 20));
        net.receive(far, Frames.tagged(Igmp.report("239.9.9.8"), 20));
        net.run(2000);

        assertThat(
                        net.sw(1)
                                .installed(Flood.class)
                                .filter(
                                        flood ->
                                                flood.label().equals(BLUE)
                                                        && flood.group().isPresent()))
                .extracting(
                        flood -> flood.group().orElseThrow(), flood -> flood.egressPorts().size())
                .containsExactlyInAnyOrder(
                        tuple(Igmp.mac("239.9.9.9"), 2), tuple(Igmp.mac("239.9.9.8"), 1));
    }

    @Test
    void stormControlLimitsEachKindOfFloodOnTheSlowPath() {
        StormControl limits =
                ImmutableStormControl.builder()
                        .broadcast(100)
                        .multicast(200)
                        .unknownUnicast(0)
                        .build();
        net.config.endpoint(
                shared, 10, ImmutableEndpointConfig.builder().stormControl(limits).build());
        net.speak(far, Frames.station(2), 10);
        net.run(100);

        for (MacAddress to :
                List.of(
                        MacAddress.BROADCAST,
                        Igmp.mac("239.1.1.1"),
                        Frames.station(9),
                        Frames.station(2))) {
            send(50, 10, 1, to);
        }

        assertThat(delivered(10)).isEqualTo(10 + 20 + 50);
        assertThat(net.show.port(shared).counters())
                .containsAllEntriesOf(
                        Map.of(
                                "broadcast_metered",
                                40L,
                                "multicast_metered",
                                30L,
                                "unknown_unicast_metered",
                                50L));
        assertThat(net.sw(1).installed(Ingress.class))
                .filteredOn(gate -> gate.stormControl().equals(limits))
                .hasSize(1);
        assertOnlyRedHas("storm-control");
    }

    @Test
    void whatAnEndpointsLimitDropsDoesNotUseUpThePorts() {
        net.config.port(
                shared,
                old ->
                        old.withStormControl(
                                ImmutableStormControl.builder().broadcast(300).build()));
        net.config.endpoint(
                shared,
                10,
                ImmutableEndpointConfig.builder()
                        .stormControl(ImmutableStormControl.builder().broadcast(100).build())
                        .build());

        send(500, 10, 1, MacAddress.BROADCAST);
        send(25, 20, 1, MacAddress.BROADCAST);

        assertThat(delivered(10)).isEqualTo(10);
        assertThat(delivered(20)).isEqualTo(20);
        assertThat(net.show.places()).contains("storm-control " + shared);
    }

    @Test
    void aBoundEndpointNeitherCarriesNorLearnsOtherSources() {
        net.config.endpoint(
                shared, 10, ImmutableEndpointConfig.builder().addMacs(Frames.station(1)).build());
        net.run(100);

        send(3, 10, 1, MacAddress.BROADCAST);
        send(4, 10, 2, MacAddress.BROADCAST);

        assertThat(delivered(10)).isEqualTo(3);
        assertThat(net.show.port(shared).stations()).isEqualTo(1);
        assertThat(net.show.counter(shared, "unbound_source_filtered")).isEqualTo(4);
        assertThat(
                        net.views()
                                .trace(
                                        ImmutableTraceRequest.builder()
                                                .port(shared.id())
                                                .vlan(10)
                                                .source(Frames.station(2))
                                                .build())
                                .summary())
                .contains("not bound");
        assertOnlyRedHas("unbound-source");
    }

    @Test
    void theSharedPortsOfOneSwitchHaveNoMoreMetersThanOnosCanRead() {
        for (int added = 0; added < 18; added++) {
            SimPort port = net.edge(1);
            for (int vlan = 101; vlan <= 120; vlan++) {
                net.config.tenant(Label.fine(101, vlan), vlan, port);
            }
        }
        net.run(100);

        assertThat(
                        net.sw(1)
                                .installed(PortPlan.class)
                                .mapToInt(plan -> 1 + plan.meteredVlans().size())
                                .sum())
                .isBetween(EndpointMeters.PER_SWITCH / 2, EndpointMeters.PER_SWITCH);
        assertThat(meteredVlans()).containsExactly(10, 20);
    }

    @Test
    void pastTheFirstTenantsOfAPortOnlyBusyOnesHaveMeters() {
        for (int vlan = 101; vlan <= 140; vlan++) {
            net.config.tenant(Label.fine(101, vlan), vlan, shared);
        }
        net.converge();
        assertThat(meteredVlans()).hasSize(EndpointMeters.PER_PORT).doesNotContain(140);

        send(100, 140, 1, MacAddress.BROADCAST);
        net.run(100);
        assertThat(meteredVlans()).hasSize(EndpointMeters.PER_PORT + 1).contains(140);

        net.keepFrames = false;
        net.run(301_000);
        assertThat(meteredVlans()).hasSize(EndpointMeters.PER_PORT);
    }
}
