package org.onosproject.trill.dataplane.p4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;

import com.google.common.collect.ImmutableSetMultimap;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutableEndpointConfig;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.ImmutableMirror;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.core.plan.Tally;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.RandomCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;
import org.onosproject.trill.dataplane.openflow.TrillFrame;
import org.onosproject.trill.dataplane.spi.ImmutableLimit;
import org.onosproject.trill.dataplane.spi.Limit;
import org.onosproject.trill.dataplane.spi.PuntBudget;

/** The rates and bursts of a P4 switch's meters, on a clock that moves only when told. */
class P4MeterTest {
    private static final ConnectPoint SHARED = port(0, 1);
    private static final ConnectPoint OTHER = port(0, 2);
    private static final MacAddress STATION = MacAddress.valueOf("02:00:00:00:00:01");
    private static final int MANY = 300;

    private final SimulatedCampus planned = new SimulatedCampus();
    private P4Campus campus;

    @BeforeEach
    void build() {
        planned.addSwitch(1, false);
        for (int vlan : List.of(10, 20, 30)) {
            planned.attach(SHARED, vlan, vlan == 10, Label.vlan(vlan));
            planned.attach(OTHER, vlan, false, Label.vlan(vlan));
        }
        planned.changePort(SHARED, plan -> plan.withMeteredVlans(10, 20).withUntaggedVlan(10));
        install();
    }

    private void install() {
        planned.install();
        campus = new P4Campus(planned).install();
        campus.interval = 0;
    }

    private int count(ConnectPoint port, Packet frame, Function<Walk, List<?>> outcome) {
        return IntStream.range(0, MANY)
                .map(i -> outcome.apply(campus.send(port, frame)).size())
                .sum();
    }

    private int punted(ConnectPoint port, Packet frame) {
        return count(port, frame, walk -> walk.punts);
    }

    private int delivered(Packet frame) {
        return count(SHARED, frame, walk -> walk.deliveries);
    }

    private long dropped(Limit.Traffic traffic, int vlan) {
        Tally tally = ImmutableLimit.of(traffic, SHARED.port(), vlan).tally();
        return campus.at(0).rules.values().stream()
                .flatMap(rules -> rules.tallies().entrySet().stream())
                .filter(counter -> counter.getValue().equals(tally))
                .distinct()
                .mapToLong(counter -> campus.at(0).entries.get(counter.getKey()).frames())
                .sum();
    }

    private static Packet broadcast() {
        return Packet.of(MacAddress.BROADCAST, STATION, Packet.IPV4);
    }

    private static Packet frameFor(PuntBudget budget) {
        switch (budget.traffic) {
            case CONTROL:
                return Packet.of(ControlFrames.BRIDGE_GROUP, STATION, 60);
            case LEARNING:
                return broadcast();
            default:
                return Packet.of(MacAddress.BROADCAST, STATION, RandomCampus.OTHER_TAGS.get(0));
        }
    }

    @ParameterizedTest
    @CsvSource({"ENDPOINT_CONTROL, CONTROL", "LEARNING, LEARNING", "SLOW_PATH, SLOW_PATH"})
    void anEndpointThatHasUsedItsBudgetTakesNothingFromAnother(PuntBudget own, PuntBudget shared) {
        Packet frame = frameFor(own);

        assertThat(punted(SHARED, frame)).isEqualTo(own.burst);
        assertThat(punted(SHARED, frame.copy().tag(0, 10))).isZero();
        assertThat(punted(SHARED, frame.copy().tag(0, 20))).isEqualTo(own.burst);
        assertThat(punted(SHARED, frame.copy().tag(0, 30))).isEqualTo(shared.burst);
        assertThat(punted(OTHER, frame.copy().tag(0, 10))).isEqualTo(shared.burst);
        assertThat(dropped(own.traffic, 10)).isEqualTo(2 * MANY - own.burst);
        assertThat(dropped(own.traffic, VlanSet.NO_VLAN)).isEqualTo(MANY - shared.burst);

        campus.at(0).bmv2.micros += 10_000;
        assertThat(punted(SHARED, frame)).isEqualTo(own.framesPerSecond / 100);
    }

    @Test
    void aControlFrameWithTheEthertypeOfTrillUsesItsEndpointsBudgetToo() {
        Packet frame = Packet.of(ControlFrames.BRIDGE_GROUP, STATION, TrillFrame.ETHERTYPE);

        assertThat(punted(SHARED, frame)).isEqualTo(PuntBudget.ENDPOINT_CONTROL.burst);
        assertThat(punted(SHARED, frame.copy().tag(0, 20)))
                .isEqualTo(PuntBudget.ENDPOINT_CONTROL.burst);
        assertThat(punted(SHARED, frame.copy().tag(0, 30))).isEqualTo(PuntBudget.CONTROL.burst);
    }

    @Test
    void aSpentBudgetForLearningDropsOnlyTheCopies() {
        assertThat(delivered(broadcast())).isEqualTo(MANY);
        assertThat(punted(SHARED, broadcast())).isZero();
    }

    @Test
    void whatAnEndpointsStormLimitDropsDoesNotUseUpThePorts() {
        planned.attach(
                ImmutableAttachment.copyOf(planned.attachments.get(Endpoint.of(SHARED, 10)))
                        .withConfig(
                                ImmutableEndpointConfig.builder()
                                        .stormControl(broadcasts(200))
                                        .build()));
        planned.changePort(SHARED, plan -> plan.withStormControl(broadcasts(500)));
        install();

        assertThat(delivered(broadcast())).isEqualTo(20);
        assertThat(delivered(broadcast().tag(0, 20))).isEqualTo(50 - 20);
        assertThat(dropped(Limit.Traffic.BROADCAST, 10)).isEqualTo(MANY - 20);
        assertThat(dropped(Limit.Traffic.BROADCAST, VlanSet.NO_VLAN)).isEqualTo(MANY - 30);

        campus.at(0).bmv2.micros += 50_000;
        assertThat(delivered(broadcast())).isEqualTo(10);
    }

    @Test
    void aSpentBudgetForCapturesDropsOnlyTheCopies() {
        Mirror capture =
                ImmutableMirror.of(
                        SHARED.port(), VlanSet.NO_VLAN, false, Direction.IN, PortNumber.CONTROLLER);
        planned.planner.setMirrors(ImmutableSetMultimap.of(SHARED.deviceId(), capture));
        planned.planner.putStation(Label.vlan(10), STATION, Endpoint.of(SHARED, 10));
        install();

        assertThat(punted(SHARED, broadcast())).isEqualTo(Mirror.CAPTURE_BURST);
        assertThat(delivered(broadcast())).isEqualTo(MANY);
    }

    private static StormControl broadcasts(int rate) {
        return ImmutableStormControl.builder().broadcast(rate).build();
    }
}
