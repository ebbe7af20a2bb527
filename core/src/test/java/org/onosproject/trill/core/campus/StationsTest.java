package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.ImmutableStaticStation;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class StationsTest {
    private static final MacAddress MAC = Frames.station(1);

    private final Network net = new Network();
    private final SimPort first = net.edge(1);
    private final SimPort second = net.edge(2);

    @BeforeEach
    void serve() {
        net.cable(1, 2);
        net.config.enable("1-2", List.of(first, second));
        net.converge();
    }

    private List<StationView> stations() {
        return net.views().stations(Query.all()).items();
    }

    /** Where each switch sends frames to the address in VLAN 1. */
    private List<Integer> installed() {
        net.run(20);
        return Stream.of(1, 2)
                .flatMap(number -> net.sw(number).installed(Station.class))
                .filter(each -> each.mac().equals(MAC) && each.label().equals(Label.vlan(1)))
                .map(each -> each.rbridge().value())
                .collect(toImmutableList());
    }

    @Test
    void oneAddressInTwoLabelsIsTwoStations() {
        net.speak(first, MAC, 1);
        net.speak(second, MAC, 2);

        assertThat(stations()).map(StationView::port).containsExactly(first.id(), second.id());
        assertThat(stations()).allMatch(each -> each.moves() == 0 && each.confidence() == 0x20);
        assertThat(installed()).containsExactly(1, 1);
    }

    @Test
    void anAddressHeardAtTwoPortsAtOnceIsFloodedUntilItSpeaksAgain() {
        net.speak(first, MAC, 1);
        net.run(1000);
        // The copies of these two frames may have overtaken each other.
        net.speak(first, MAC, 1);
        net.speak(second, MAC, 1);
        net.run(5000);
        assertThat(installed()).isEmpty();
        assertThat(stations()).singleElement().matches(StationView::damped);
        assertThat(net.show.problems()).isEmpty();

        net.speak(first, MAC, 1);
        assertThat(installed()).containsExactly(1, 1);
    }

    @Test
    void aPortsFormerStationsAreFloodedWhenItReturns() {
        net.speak(first, MAC, 1);
        net.setCarrier(first, false);
        net.run(20);
        net.speak(second, MAC, 1);
        net.speak(second, Frames.station(2), 1);
        assertThat(installed()).containsExactly(2);

        net.setCarrier(first, true);
        net.converge();
        assertThat(stations()).map(StationView::mac).containsExactly(Frames.station(2));
    }

    @Test
    void aStationMoves() {
        net.speak(first, MAC, 1);
        net.run(200);
        net.speak(second, MAC, 1);

        assertThat(installed()).containsExactly(2, 2);
        assertThat(net.events).anyMatch(event -> event.kind() == EventView.Kind.MOVE);
    }

    @Test
    void aSilentStationAgesOutAndAnActiveOneDoesNot() {
        net.config.change(config -> config.withStationAge(Duration.ofSeconds(20)));
        net.speak(first, MAC, 1);
        net.run(15_000);
        net.campus().stationActive(Label.vlan(1), MAC, net.now());

        assertThat(net.runUntil(() -> stations().isEmpty())).isBetween(20_000L, 20_300L);
        assertThat(installed()).isEmpty();
        assertThat(net.store().keySet()).noneMatch(key -> key.startsWith("station/"));
    }

    @Test
    void stationsGoWithTheirPortOrTheirLabel() {
        net.speak(first, MAC, 1);
        net.speak(second, Frames.station(2), 1);
        net.setCarrier(first, false);
        net.config.port(second, port -> port.withLabels(Map.of(1, Label.fine(5, 5))));
        net.run(20);

        assertThat(stations()).isEmpty();
    }

    @Test
    void aFlappingAddressIsFloodedAndReportedUntilItHoldsStill() {
        for (int i = 0; i < 50; i++) {
            net.speak(i % 2 == 0 ? first : second, MAC, 1);
        }
        assertThat(installed()).isEmpty();
        assertThat(net.show.problems()).containsExactly("mac-flapping");
        assertThat(net.events).filteredOn(event -> event.kind() == EventView.Kind.FLAP).hasSize(1);

        net.run(10_500);
        assertThat(installed()).containsExactly(2, 2);
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void pastItsLimitAPortLearnsNothingAndLeavesNoStaleEntry() {
        net.config.port(first, port -> port.withMaxStations(2));
        net.speak(second, MAC, 1);
        IntStream.of(2, 3, 4, 1).forEach(number -> net.speak(first, Frames.station(number), 1));

        assertThat(stations())
                .map(StationView::mac)
                .containsExactly(Frames.station(2), Frames.station(3));
        assertThat(installed()).isEmpty();
        assertThat(net.show.counter(first, "station_limit")).isEqualTo(2);
        assertThat(net.show.problems()).containsExactly("station-limit");
    }

    @Test
    void aStaticStationNeitherMovesNorAgesAndGoesWithItsSetting() {
        net.speak(second, MAC, 1);
        net.config.change(
                config ->
                        config.withStationAge(Duration.ofSeconds(5))
                                .withStations(
                                        ImmutableStaticStation.of(
                                                Endpoint.of(first.id(), 1), MAC)));
        net.run(20);
        net.speak(second, MAC, 1);
        net.run(10_000);
        assertThat(installed()).containsExactly(1, 1);
        assertThat(stations())
                .singleElement()
                .matches(each -> each.confidence() == 0xFF && each.secondsLeft() == null);

        net.config.change(config -> config.withStations());
        assertThat(installed()).isEmpty();
    }

    @Test
    void aGroupAddressIsNoSource() {
        net.speak(first, MacAddress.BROADCAST, 1);
        net.speak(first, Igmp.mac("239.1.1.1"), 1);

        assertThat(stations()).isEmpty();
        assertThat(net.show.counter(first, "bad_source")).isEqualTo(2);
    }
}
