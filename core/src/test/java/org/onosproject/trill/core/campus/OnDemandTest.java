package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.ImmutableEndpointConfig;
import org.onosproject.trill.api.config.ImmutableStaticStation;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.api.view.ImmutablePingRequest;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.fdb.UnknownDestinations;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.StationDemand;
import org.onosproject.trill.core.sim.Bond;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** One tenant on 17 leaves, which is one more than the threshold, around one spine. */
class OnDemandTest {
    private static final int LEAVES = OnDemandLabels.THRESHOLD + 1;
    private static final int SPINE = 30;
    private static final int VLAN = 10;
    private static final Label RED = Label.fine(100, 1);
    private static final MacAddress MAC = Frames.station(1000);

    private final Network net = new Network();
    private final List<SimPort> edges = new ArrayList<>();
    private final List<List<SimPort>> trunks = new ArrayList<>();

    @BeforeEach
    void cable() {
        net.keepFrames = false;
        for (int leaf = 1; leaf <= LEAVES; leaf++) {
            edges.add(net.edge(leaf));
            trunks.add(net.cable(leaf, SPINE));
        }
        net.config.tenant(RED, VLAN, edges.toArray(SimPort[]::new));
        net.converge();
    }

    private SimPort edge(int leaf) {
        return edges.get(leaf - 1);
    }

    private void speak(int leaf, MacAddress station) {
        net.speak(edge(leaf), station, VLAN);
        net.converge();
    }

    /** The leaf's own station sends a frame, and the switch copies it. */
    private void send(int leaf, MacAddress destination) {
        byte[] frame =
                Frames.tagged(Frames.data(Frames.station(leaf), destination), VLAN).toBytes();
        net.campus()
                .received(ImmutablePunt.of(edge(leaf).id(), Punt.Reason.LEARN, frame), net.now());
        net.converge();
    }

    private List<Integer> leavesWith(Predicate<Station> which) {
        return IntStream.rangeClosed(1, LEAVES)
                .filter(leaf -> net.sw(leaf).installed(Station.class).anyMatch(which))
                .boxed()
                .collect(toImmutableList());
    }

    private List<Integer> holders(MacAddress mac) {
        return leavesWith(station -> station.mac().equals(mac) && !station.flooded());
    }

    private List<Integer> flooders(MacAddress mac) {
        return leavesWith(station -> station.mac().equals(mac) && station.flooded());
    }

    private long demands() {
        return IntStream.rangeClosed(1, SPINE)
                .filter(number -> number <= LEAVES || number == SPINE)
                .mapToLong(number -> net.sw(number).installed(StationDemand.class).count())
                .sum();
    }

    private int rewrites() {
        return IntStream.rangeClosed(1, LEAVES).map(leaf -> net.sw(leaf).rewrites()).sum();
    }

    private TraceView trace(int leaf, MacAddress destination) {
        return net.views()
                .trace(
                        ImmutableTraceRequest.builder()
                                .port(edge(leaf).id())
                                .vlan(VLAN)
                                .destination(destination)
                                .build());
    }

    private Endpoint endpoint(int leaf) {
        return Endpoint.of(edge(leaf).id(), VLAN);
    }

    private void setCarrier(int leaf, boolean up) {
        net.setCarrier(edge(leaf), up);
        net.converge();
    }

    private void replaceLeader() {
        net.replaceLeader();
        net.connectAll();
        net.converge();
    }

    private PingView ping(int leaf, MacAddress destination) {
        List<PingView> results = new ArrayList<>();
        net.campus()
                .oam()
                .ping(
                        ImmutablePingRequest.builder()
                                .fromPort(edge(leaf).id())
                                .destination(destination)
                                .build(),
                        results::add);
        net.runUntil(() -> !results.isEmpty());
        return results.get(0);
    }

    @Test
    void aSwitchGetsAStationOnceItSendsToIt() {
        speak(1, MAC);
        assertThat(holders(MAC)).containsExactly(1);
        assertThat(demands()).isEqualTo(LEAVES);
        assertThat(trace(2, MAC).delivered()).hasSize(LEAVES - 1).containsOnlyOnce(endpoint(1));
        assertThat(trace(2, MAC).steps().get(0).reason()).contains("floods the frame and asks");

        send(2, MAC);
        assertThat(holders(MAC)).containsExactly(1, 2);
        assertThat(flooders(MAC)).isEmpty();
        assertThat(trace(2, MAC).delivered()).containsExactly(endpoint(1));
        assertThat(net.show.health(RED, VLAN, edge(1), edge(3)).reason()).isNull();
    }

    @Test
    void theSendersFollowAMoveAndLoseAStationThatAges() {
        net.config.change(config -> config.withStationAge(Duration.ofSeconds(5)));
        speak(1, MAC);
        send(2, MAC);
        net.run(200);

        speak(3, MAC);
        assertThat(holders(MAC)).containsExactly(2, 3);
        assertThat(trace(2, MAC).delivered()).containsExactly(endpoint(3));

        net.run(6000);
        assertThat(holders(MAC)).isEmpty();
        speak(3, MAC);
        assertThat(holders(MAC)).containsExactly(3);
    }

    @Test
    void aStationThatMostSwitchesSendToGoesToAll() {
        speak(1, MAC);
        IntStream.rangeClosed(2, 9).forEach(leaf -> send(leaf, MAC));
        assertThat(holders(MAC)).hasSize(9);

        send(10, MAC);
        assertThat(holders(MAC)).hasSize(LEAVES);
    }

    @Test
    void aNewLeaderChangesNoEntry() {
        setCarrier(LEAVES, false);
        MacAddress early = Frames.station(1001);
        speak(4, early);
        setCarrier(LEAVES, true);
        speak(1, MAC);
        send(2, MAC);
        int rewrites = rewrites();

        replaceLeader();
        assertThat(rewrites()).isEqualTo(rewrites);
        assertThat(holders(early)).hasSize(LEAVES);
        send(3, MAC);
        assertThat(holders(MAC)).containsExactly(1, 2, 3);
    }

    @Test
    void aLabelThatCrossesTheThresholdTakesNoEntryFromASwitch() {
        speak(1, MAC);
        setCarrier(LEAVES, false);
        assertThat(holders(MAC)).hasSize(LEAVES - 1);
        assertThat(demands()).isZero();

        setCarrier(LEAVES, true);
        assertThat(holders(MAC)).hasSize(LEAVES);
        assertThat(demands()).isEqualTo(LEAVES);
    }

    @Test
    void aLimitOnUnknownUnicastGivesEverySwitchEveryStation() {
        StormControl limit = ImmutableStormControl.builder().unknownUnicast(0).build();
        speak(1, MAC);
        net.config.port(edge(2), port -> port.withStormControl(limit));
        net.converge();
        assertThat(holders(MAC)).hasSize(LEAVES);
        assertThat(demands()).isZero();

        net.config.port(edge(2), port -> port.withStormControl(StormControl.none()));
        net.converge();
        assertThat(demands()).isEqualTo(LEAVES);

        net.config.endpoint(
                edge(2), VLAN, ImmutableEndpointConfig.builder().stormControl(limit).build());
        net.converge();
        assertThat(demands()).isZero();
    }

    @Test
    void everySwitchHasAStaticStation() {
        net.config.change(
                config -> config.withStations(ImmutableStaticStation.of(endpoint(1), MAC)));
        net.converge();
        assertThat(holders(MAC)).hasSize(LEAVES);
    }

    @Test
    void eachSwitchOfABondHasItsStations() {
        Bond bond = new Bond(net, 99, false, List.of(edge(1), edge(2)));
        bond.legs().forEach(leg -> net.config.port(leg, port -> port.withLag("server")));
        net.converge();
        speak(1, MAC);
        assertThat(holders(MAC)).containsExactly(1, 2);
        assertThat(trace(3, MAC).delivered())
                .filteredOn(List.of(endpoint(1), endpoint(2))::contains)
                .hasSize(1);

        send(3, MAC);
        assertThat(holders(MAC)).containsExactly(1, 2, 3);
        assertThat(trace(3, MAC).delivered()).containsExactlyInAnyOrder(endpoint(1), endpoint(2));
    }

    @Test
    void aSwitchStopsAskingForAnUnknownAddressAndGetsItWhenItSpeaks() {
        send(2, MAC);
        assertThat(flooders(MAC)).containsExactly(2);
        assertThat(trace(2, MAC).delivered()).hasSize(LEAVES - 1);

        speak(1, MAC);
        assertThat(holders(MAC)).containsExactly(1, 2);
        assertThat(flooders(MAC)).isEmpty();
    }

    @Test
    void theEntriesForUnknownAddressesAreBoundedAndExpire() {
        IntStream.range(0, 100).forEach(number -> send(2, Frames.station(2000 + number)));
        assertThat(net.sw(2).installed(Station.class).filter(Station::flooded))
                .hasSize(UnknownDestinations.LIMIT);

        net.run(UnknownDestinations.LIFETIME + 1000);
        assertThat(leavesWith(Station::flooded)).isEmpty();
    }

    @Test
    void onlyTheSwitchesThatHoldAStationPayForIt() {
        net.config.change(config -> config.withMaxRules(40));
        List<MacAddress> stations = new ArrayList<>();
        for (int number = 0; number < 50; number++) {
            stations.add(Frames.station(2000 + number));
            speak(2 + number % 10, stations.get(number));
        }
        assertThat(net.views().status().stations()).isEqualTo(50);
        assertThat(net.show.problems()).isEmpty();

        stations.forEach(station -> send(1, station));
        // The endpoint takes 7 rules, the demand 1, and the switch's own station 3.
        assertThat(net.sw(1).installed(Station.class)).hasSize(1 + 29);
        assertThat(net.show.problems()).containsExactly("switch-full");
        PingView flooded = ping(1, stations.get(49));
        assertThat(flooded.ok()).as(flooded.summary()).isTrue();
        net.oam.notDelivering.add(net.sw(11));
        assertThat(ping(1, stations.get(49)).ok()).isFalse();

        setCarrier(LEAVES, false);
        IntStream.rangeClosed(1, LEAVES)
                .forEach(
                        leaf ->
                                assertThat(net.sw(leaf).installed(Station.class))
                                        .hasSizeLessThan(34));
        assertThat(net.show.problems()).contains("switch-full");
    }

    @Test
    void aPingTakesThePathOfTheLaterFrames() {
        speak(1, MAC);
        net.oam.detours.put(net.sw(SPINE), trunks.get(4).get(1));
        assertThat(ping(2, MAC).ok()).isFalse();
        assertThat(holders(MAC)).containsExactly(1, 2);

        net.oam.detours.clear();
        PingView view = ping(3, MAC);
        assertThat(view.ok()).as(view.summary()).isTrue();
        assertThat(view.paths().get(0).hops()).hasSize(2);
    }

    @Test
    void noSwitchKeepsAStaleEntry() {
        net.config.change(config -> config.withStationAge(Duration.ofSeconds(20)));
        Random random = new Random(1);
        for (int step = 0; step < 100; step++) {
            int leaf = 1 + random.nextInt(LEAVES);
            MacAddress station = Frames.station(2000 + random.nextInt(6));
            int event = random.nextInt(20);
            if (event < 5) {
                speak(leaf, station);
            } else if (event < 16) {
                send(leaf, station);
            } else if (event < 18) {
                setCarrier(LEAVES, !edge(LEAVES).isUp());
            } else if (event < 19) {
                boolean up = !trunks.get(0).get(0).isUp();
                trunks.get(0).forEach(end -> net.setCarrier(end, up));
                net.converge();
            } else {
                replaceLeader();
            }
            for (int number = 1; number <= LEAVES; number++) {
                assertThat(net.sw(number).installed())
                        .as("switch %s after step %s", number, step)
                        .containsExactlyInAnyOrderElementsOf(
                                net.campus().plan(Network.device(number)));
            }
        }
    }
}
