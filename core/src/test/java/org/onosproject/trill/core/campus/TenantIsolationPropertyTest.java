package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;
import org.onosproject.trill.core.sim.SimSwitch;

/** Runs one campus twice, with red silent and with red hostile, and compares all that blue gets. */
class TenantIsolationPropertyTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);
    private static final int BLUE_VLAN = 20;
    private static final int STEPS = 40;
    private static final int SEEDS = Integer.getInteger("trill.seeds", 8);

    @Test
    void nothingThatRedSendsChangesWhatBlueGets() {
        List<Object> undisturbed = whatBlueGets(OptionalLong.empty(), port -> port);
        assertThat(undisturbed)
                .filteredOn(EthernetFrame.class::isInstance)
                .hasSizeGreaterThan(STEPS);

        for (long seed = 0; seed < SEEDS; seed++) {
            assertThat(whatBlueGets(OptionalLong.of(seed), port -> port))
                    .as("seed %d", seed)
                    .isEqualTo(undisturbed);
        }
    }

    @Test
    void itDoesWhenThePortsAreTrusted() {
        assertRedIsFelt(port -> port.withTrusted(true));
    }

    /** Without endpoints, the ports have the same labels and no guard at all. */
    @Test
    void itDoesWhenTheCoreDoesNotKnowOfTenants() {
        assertRedIsFelt(port -> port.withEndpoints(Map.of()));
    }

    private static void assertRedIsFelt(UnaryOperator<ImmutablePortConfig> weaken) {
        List<Object> undisturbed = whatBlueGets(OptionalLong.empty(), weaken);
        for (long seed = 0; seed < 2; seed++) {
            assertThat(whatBlueGets(OptionalLong.of(seed), weaken))
                    .as("seed %d", seed)
                    .isNotEqualTo(undisturbed);
        }
    }

    private static List<Object> whatBlueGets(
            OptionalLong seed, UnaryOperator<ImmutablePortConfig> weaken) {
        Network net =
                new Network(
                        ImmutableCampusConfig.builder()
                                .settleTime(Duration.ZERO)
                                .holdingTime(Duration.ofSeconds(3))
                                .maxStations(20)
                                .build());
        net.cable(1, 2);
        net.cable(2, 3);
        List<SimPort> lan = net.lan(1, 3);
        List<SimPort> shared = List.of(lan.get(0), lan.get(1), net.edge(1), net.edge(2));
        SimPort redOnly = net.edge(2);
        SimPort blueOnly = net.edge(3);
        List<SimPort> red = ImmutableList.<SimPort>builder().addAll(shared).add(redOnly).build();
        List<SimPort> blue = ImmutableList.<SimPort>builder().addAll(shared).add(blueOnly).build();
        net.config.tenant(RED, HostileTenant.VLAN, red.toArray(new SimPort[0]));
        net.config.untaggedTenant(RED, HostileTenant.VLAN, redOnly, shared.get(3));
        net.config.tenant(BLUE, BLUE_VLAN, blue.toArray(new SimPort[0]));
        net.config.untaggedTenant(BLUE, BLUE_VLAN, blueOnly);
        Stream.concat(red.stream(), Stream.of(blueOnly))
                .forEach(port -> net.config.port(port, weaken));
        net.converge();

        List<Object> seen = new ArrayList<>();
        List<SimPort> open = openTo(blue);
        net.updates.afterUpdate =
                () -> {
                    if (!openTo(blue).equals(open)) {
                        seen.add("a gate has moved");
                    }
                };
        HostileTenant hostile = new HostileTenant(net, seed.orElse(0), red);
        for (int step = 0; step < STEPS; step++) {
            for (int i = 0; i < 3 && seed.isPresent(); i++) {
                hostile.act();
            }
            speak(net, open, step);
            net.run(250);
            observe(net, blue, blueOnly, seen);
        }
        return seen;
    }

    private static List<SimPort> openTo(List<SimPort> blue) {
        return blue.stream()
                .filter(port -> port.open().contains(BLUE_VLAN))
                .collect(toImmutableList());
    }

    /** Blue's stations take turns to send unicast, query and join, and new ones keep appearing. */
    private static void speak(Network net, List<SimPort> open, int step) {
        SimPort port = open.get(step % open.size());
        EthernetFrame multicast =
                port.equals(open.get(0)) ? Igmp.query("10.0.0.1") : Igmp.report("239.1.0." + step);
        MacAddress station = Frames.station(1 + step);
        for (EthernetFrame frame :
                List.of(Frames.data(station, Frames.station(1 + step * 7 % STEPS)), multicast)) {
            net.receive(
                    port,
                    Frames.tagged(
                            ImmutableEthernetFrame.copyOf(frame).withSource(station), BLUE_VLAN));
        }
    }

    /**
     * Adds the frames that have reached blue, the switches' entries for its label, and its health.
     */
    private static void observe(
            Network net, List<SimPort> blue, SimPort untagged, List<Object> seen) {
        for (SimPort port : blue) {
            List<EthernetFrame> frames = port.delivered();
            frames.stream()
                    .filter(frame -> port == untagged || readsAsBlue(frame))
                    .forEach(seen::add);
            port.sent.removeAll(Set.copyOf(frames));
            seen.add(port.id());
        }
        for (int number = 1; number <= 3; number++) {
            SimSwitch each = net.sw(number);
            seen.add(
                    Stream.<Stream<? extends PlanEntry>>of(
                                    each.installed(Ingress.class)
                                            .filter(entry -> entry.label().equals(BLUE)),
                                    each.installed(Flood.class)
                                            .filter(entry -> entry.label().equals(BLUE)),
                                    each.installed(Station.class)
                                            .filter(entry -> entry.label().equals(BLUE)))
                            .flatMap(entries -> entries)
                            .collect(toImmutableSet()));
        }
        seen.add(net.show.health(BLUE, BLUE_VLAN, blue.toArray(new SimPort[0])));
    }

    /**
     * Whether a VLAN-aware bridge gives the frame to blue. It reads an S-tag as it does a C-tag.
     */
    private static boolean readsAsBlue(EthernetFrame frame) {
        return frame.tags().isEmpty()
                ? Set.of(0x88A8, 0x9100).contains(frame.ethertype())
                        && frame.payload()[1] == BLUE_VLAN
                : frame.tags().get(0).vlan() == BLUE_VLAN;
    }
}
