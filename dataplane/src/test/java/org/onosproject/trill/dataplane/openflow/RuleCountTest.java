package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.LagPort;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.StationDemand;
import org.onosproject.trill.core.plan.SwitchSettings;

/** The formula of docs/openflow.md, against the rules of random campuses. */
class RuleCountTest {
    @ParameterizedTest
    @EnumSource(Profile.class)
    void theFormulaGivesTheNumberOfRules(Profile profile) {
        int checked = 0;
        for (int seed = 0; seed < 25; seed++) {
            RandomCampus random = new RandomCampus(seed, seed, profile);
            SimulatedCampus campus = (seed % 2 == 0 ? random : random.withForeigners()).campus;
            for (SimulatedSwitch each : campus.switches.values()) {
                if (!each.settings().singleTag() && each.settings().hybridPorts().isEmpty()) {
                    List<PlanEntry> plan =
                            FewerFloods.addTo(
                                    campus.entries(each.device()),
                                    Label::isFine,
                                    label -> label.high() == 100);
                    each.install(plan);
                    assertThat(each.flows.size())
                            .as("seed %s, %s", seed, each.device())
                            .isEqualTo(formula(plan));
                    checked++;
                }
            }
        }
        assertThat(checked).isGreaterThan(40);
    }

    @Test
    void aSwitchHasNoRuleForALabelThatItNeitherServesNorCarries() {
        SimulatedCampus campus = new SimulatedCampus();
        IntStream.range(0, 4).forEach(index -> campus.addSwitch(index + 1, false));
        IntStream.range(0, 3).forEach(index -> campus.connect(index, index + 1, false));
        IntStream.of(0, 2)
                .forEach(at -> campus.attach(SimulatedCampus.port(at, 1), 1, true, Label.vlan(1)));
        campus.install();
        List<Integer> before = sizes(campus);

        Label label = Label.fine(100, 7);
        campus.attach(SimulatedCampus.port(2, 1), 10, false, label);
        Endpoint at = campus.attach(SimulatedCampus.port(0, 1), 10, false, label);
        campus.planner.putStation(label, MacAddress.valueOf("02:00:00:00:00:01"), at);
        campus.install();

        List<Integer> after = sizes(campus);
        assertThat(IntStream.range(0, 4).map(index -> after.get(index) - before.get(index)))
                .containsExactly(8 + 3, 3, 8 + 1, 0);
    }

    private static List<Integer> sizes(SimulatedCampus campus) {
        return campus.switches.values().stream()
                .map(each -> each.flows.size())
                .collect(toImmutableList());
    }

    private static int formula(List<PlanEntry> plan) {
        int rules = 0;
        Set<Object> waySets = new HashSet<>();
        Set<Integer> highParts = new HashSet<>();
        Set<Integer> lowParts = new HashSet<>();
        Set<Object> labelsWithPeers = new HashSet<>();
        Set<Nickname> foreignMembers = new HashSet<>();
        int spreading = 0;
        int choosing = 0;
        for (PlanEntry entry : plan) {
            if (entry instanceof SwitchSettings) {
                SwitchSettings settings = (SwitchSettings) entry;
                rules +=
                        322
                                + 9 * MplsEncapsulation.ethertypes(settings).size()
                                + 3
                                        * (int)
                                                MplsEncapsulation.ethertypes(settings).stream()
                                                        .filter(settings::ingresses)
                                                        .count()
                                + (settings.snooping() ? 5 : 0)
                                + (settings.earlyFrames() ? 1 : 0);
            } else if (entry instanceof PortPlan) {
                rules += portRules((PortPlan) entry);
            } else if (entry instanceof Route) {
                Route route = (Route) entry;
                int turns = route.turns().size() + (route.uTurn().isPresent() ? 1 : 0);
                rules += (route.carriesLabels() ? 2 : 1) * (4 + 2 * turns);
                List<Hop> others = new ArrayList<>(route.alternates());
                route.uTurn().ifPresent(others::add);
                if (waySets.add(List.of(route.nextHops(), others))) {
                    rules += route.nextHops().size() > 1 ? 8 : 1;
                }
            } else if (entry instanceof ReversePath) {
                rules += 2;
            } else if (entry instanceof Flood) {
                Flood flood = (Flood) entry;
                rules += !flood.served() ? 1 : flood.group().isPresent() ? 3 : 4;
                rules += flood.otherTrees().size() + memberRules(flood, labelsWithPeers);
                if (flood.group().isEmpty()) {
                    rules += flood.foreignMembers().size();
                    foreignMembers.addAll(flood.foreignMembers());
                    flood.foreignMembers()
                            .forEach(member -> labelsWithPeers.add(List.of(flood.label(), member)));
                }
                highParts.add(flood.label().high());
                lowParts.add(flood.label().low());
            } else if (entry instanceof Station) {
                Station station = (Station) entry;
                rules +=
                        station.lag() != null
                                ? 2 + station.members().size()
                                : station.egressPort().isPresent() ? 3 : 1;
                rules += station.foreign() ? 1 : 0;
            } else if (entry instanceof Aggregation) {
                Aggregation lag = (Aggregation) entry;
                int senders = lag.egressPorts().size();
                rules += 2 + lag.members().size() + (lag.rbridges().size() > 1 ? 9 : 0);
                rules += senders > 0 && lag.hashes() ? 10 : senders;
                rules += lag.foreignMembers().size() * (senders == 0 ? 0 : lag.hashes() ? 10 : 2);
                spreading = lag.rbridges().size() > 1 ? 128 : spreading;
                choosing = senders > 0 && lag.hashes() ? 321 : choosing;
            } else if (entry instanceof StationDemand) {
                rules++;
            } else {
                rules += gateRules((Ingress) entry);
            }
        }
        highParts.removeAll(Set.of(1, 4095));
        lowParts.remove(0);
        rules += 2 * labelsWithPeers.size() + spreading + choosing;
        rules += foreignMembers.size() + suppressionRules(plan);
        return rules + highParts.size() + lowParts.size();
    }

    private static int suppressionRules(List<PlanEntry> plan) {
        Multiset<Label> gates = HashMultiset.create();
        for (Ingress gate : Iterables.filter(plan, Ingress.class)) {
            gates.add(gate.label(), gate.forwards() && gate.suppresses() ? 1 : 0);
        }
        return gates.isEmpty() ? 0 : 5 + 2 * gates.elementSet().size() + 3 * gates.size();
    }

    private static int memberRules(Flood flood, Set<Object> labelsWithPeers) {
        Set<Nickname> peers = new HashSet<>();
        int siblings = 0;
        for (LagPort port : flood.lagPorts()) {
            peers.addAll(port.designated() ? port.peers() : Set.of());
            siblings += port.local() ? port.members().size() - 1 : 0;
        }
        peers.forEach(peer -> labelsWithPeers.add(List.of(flood.label(), peer)));
        return flood.lagPorts().isEmpty() ? 0 : 2 * (1 + peers.size() + siblings);
    }

    private static int portRules(PortPlan port) {
        if (port.disabled()) {
            return 2;
        }
        return (port.opening() ? 1 : 0)
                + (!port.neighbours().isEmpty() ? 11 : port.stations() ? 7 : 8)
                + (port.stations() ? 2 : port.neighbours().isEmpty() ? 0 : 1)
                + 3 * port.meteredVlans().size()
                + (port.meteredVlans().contains(port.untaggedVlan()) ? 6 : 0)
                + limits(port.stormControl());
    }

    private static int gateRules(Ingress gate) {
        int mapped = gate.label().isFine() ? gate.priorityMap().size() : 0;
        int forOam = gate.sources().isEmpty() ? 0 : gate.untagged() ? 2 : 1;
        return (gate.untagged() ? 3 : 1) * (1 + gate.sources().size())
                + (gate.forwards() ? 1 + forOam + mapped + limits(gate.stormControl()) : 0);
    }

    private static int limits(StormControl limits) {
        return (int)
                Stream.of(StormControl.Traffic.values())
                        .flatMap(traffic -> limits.limit(traffic).stream())
                        .count();
    }
}
