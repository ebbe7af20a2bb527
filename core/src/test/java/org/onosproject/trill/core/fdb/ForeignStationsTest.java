package org.onosproject.trill.core.fdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.core.sim.Frames.station;

import com.google.common.collect.ImmutableSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutableEndpointConfig;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.sim.Network;

class ForeignStationsTest implements StationTable.Listener {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);
    private static final DeviceId ONE = DeviceId.deviceId("isis:0000.0000.0011");
    private static final DeviceId OTHER = DeviceId.deviceId("isis:0000.0000.0012");
    private static final Endpoint LOCAL =
            Endpoint.of(ConnectPoint.deviceConnectPoint("of:0000000000000001/1"), 10);
    private static final MacAddress MAC = station(1);

    private final List<EventView> events = new ArrayList<>();
    private final Context context =
            new Context(
                    CampusConfig.defaults(), Network.START, 50, (port, frame) -> {}, events::add);
    private final StationTable table = new StationTable(context, this);

    /** Where the switches are told to send frames to {@link #MAC}, each time that it changes. */
    private final List<Optional<Endpoint>> planned = new ArrayList<>();

    @Override
    public void located(MacEntry address) {
        planned.add(Optional.of(address.endpoint()));
    }

    @Override
    public void lost(MacEntry address) {
        planned.add(Optional.empty());
    }

    @Override
    public void flooded(Label label, MacAddress mac, ImmutableSet<DeviceId> switches) {}

    private void pass(long millis) {
        context.advanceTo(context.now() + millis);
        table.tick();
    }

    @Test
    void aStationOnAForeignBondIsNeverFloodedAndSeldomMoves() {
        for (int frame = 0; frame < 2000; frame++) {
            table.learnForeign(RED, MAC, frame % 2 == 0 ? ONE : OTHER);
            pass(10);
        }

        assertThat(planned).doesNotContain(Optional.empty()).hasSizeBetween(2, 22);
        assertThat(table.damped()).isEmpty();
        assertThat(events).isEmpty();
    }

    @Test
    void aMoveBetweenForeignRBridgesIsFollowedAtOnce() {
        table.learnForeign(RED, MAC, ONE);
        table.learnForeign(RED, MAC, OTHER);
        pass(5000);

        assertThat(planned).last().isEqualTo(Optional.of(MacEntry.behind(OTHER)));
    }

    @Test
    void aStationThatMovesWhileItIsHeldAndFallsSilentIsFlooded() {
        table.learnForeign(RED, MAC, ONE);
        table.learnForeign(RED, MAC, OTHER);
        table.learnForeign(RED, MAC, ONE);
        pass(2 * ForeignStations.HOLD);

        assertThat(planned).last().isEqualTo(Optional.empty());
    }

    @Test
    void movesBetweenAPortAndAForeignRBridgeFlap() {
        for (int round = 0; round < 3; round++) {
            table.learn(RED, MAC, LOCAL);
            pass(200);
            table.learnForeign(RED, MAC, ONE);
            pass(200);
        }

        assertThat(table.damped()).hasSize(1);
        assertThat(table.learnedAt(LOCAL.port())).isZero();
    }

    @Test
    void staticAndBoundStationsStay() {
        PortConfig bound =
                ImmutablePortConfig.builder()
                        .vlans(VlanSet.of(10))
                        .putLabels(10, RED)
                        .putEndpoints(10, ImmutableEndpointConfig.builder().addMacs(MAC).build())
                        .build();
        context.setConfig(ImmutableCampusConfig.builder().putPorts(LOCAL.port(), bound).build());
        table.learn(RED, MAC, LOCAL);
        table.putStatic(RED, station(2), LOCAL);
        pass(1000);
        table.learnForeign(RED, MAC, ONE);
        table.learnForeign(RED, station(2), ONE);

        assertThat(planned).containsOnly(Optional.of(LOCAL));
    }

    @Test
    void eachRBridgeHasALimitInEachLabel() {
        context.setConfig(ImmutableCampusConfig.builder().maxStations(1).build());
        table.learnForeign(RED, station(1), ONE);

        assertThat(table.learnForeign(RED, station(2), ONE))
                .isEqualTo(StationTable.LearnResult.OVER_LIMIT);
        assertThat(table.learnForeign(BLUE, station(2), ONE))
                .isEqualTo(StationTable.LearnResult.LEARNED);
        assertThat(table.learnForeign(RED, station(2), OTHER))
                .isEqualTo(StationTable.LearnResult.LEARNED);

        table.forgetForeign(ONE, RED::equals);
        assertThat(table.all()).hasSize(2);
        assertThat(table.learnForeign(RED, station(3), ONE))
                .isEqualTo(StationTable.LearnResult.LEARNED);
    }

    @Test
    void allForeignRBridgesTogetherHaveALimitAndTheirStationsAge() {
        for (int number = 1; number <= ForeignStations.LIMIT + 10; number++) {
            table.learnForeign(Label.fine(100, number % 16), station(number), ONE);
        }
        assertThat(table.all().size()).isEqualTo(ForeignStations.LIMIT);

        pass(context.config().stationAge().toMillis());
        assertThat(table.all()).isEmpty();
    }
}
