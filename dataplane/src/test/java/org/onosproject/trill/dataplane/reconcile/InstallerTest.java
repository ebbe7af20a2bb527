package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.plan.ImmutableAggregation;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutableLagPort;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Station;

class InstallerTest extends InstallerFixture {
    @Test
    void anEmptySwitchOpensItsEdgeLast() {
        complete(List.of(SETTINGS, port(1), route(2, 8, 9), flood(1), gate(1)));
        run(0);

        assertHoldsThePlan();
        assertThat(Iterables.getLast(fake.operations)).containsAll(own(gate(1), gate(2)));
        assertThat(lastOperationWith(rulesOf(port(1))))
                .isLessThan(lastOperationWith(rulesOf(flood(1))));
    }

    @Test
    void aGateIsShutInAnOperationOfItsOwnAndConfirmedOnlyByTheBarrier() {
        start();
        update(List.of(flood(2, 3), gate(3), route(2, 9)), gate(1));

        assertThat(fake.operations.get(0))
                .containsAll(own(gate(1), gate(2)))
                .doesNotContainAnyElementsOf(own(gate(3), gate(2)));
        assertThat(installer.confirmed()).isEqualTo(revision - 1);
        run(0);
        assertHoldsThePlan();
    }

    @Test
    void aShutAndARepairOvertakeBulkWork() {
        start();
        update(
                IntStream.range(0, 5000)
                        .mapToObj(InstallerTest::station)
                        .collect(toImmutableList()));
        update(List.of(route(2, 9)), gate(2));
        run(0);

        assertThat(lastOperationWith(own(gate(2), gate(1)))).isEqualTo(1);
        assertThat(lastOperationWith(rulesOf(route(2, 9)))).isEqualTo(2);
        assertHoldsThePlan();
    }

    @Test
    void aParkedGroupHoldsUpNoShutAndIsSentAgain() {
        start();
        fake.parksGroups = true;
        update(List.of(route(3, 8, 9)));
        update(List.of(), gate(2));
        run(500);
        assertThat(own(gate(2), gate(1))).noneMatch(this::holds);
        assertThat(installer.confirmed()).isEqualTo(revision - 2);

        fake.parksGroups = false;
        run(500);
        assertHoldsThePlan();
    }

    @Test
    void aReplacementThatIsRefusedTakesTheOldRuleOutBeforeItIsConfirmed() {
        start();
        List<FlowRule> replaced =
                rulesOf(flood(1, 2)).stream()
                        .filter(
                                old ->
                                        rulesOf(flood(2)).stream()
                                                .noneMatch(
                                                        next ->
                                                                next.equals(old)
                                                                        && RuleState.same(
                                                                                next, old)))
                        .collect(toImmutableList());
        fake.refuses = rule -> true;
        update(List.of(flood(2)));
        while (installer.confirmed() < revision) {
            run(0);
        }

        assertThat(replaced).isNotEmpty().noneMatch(this::holds);
        assertThat(installer.problems()).extracting(Problem::code).containsExactly("rule-refused");
        fake.refuses = rule -> false;
        run(1500);
        assertHoldsThePlan();
    }

    @Test
    void noGateOpensWhileAPortCannotHear() {
        start();
        fake.refuses = rule -> rulesOf(port(3)).contains(rule);
        update(List.of(port(3), gate(3)));
        run(10_000);
        assertThat(installer.confirmed()).isEqualTo(revision);
        assertThat(own(gate(3), gate(2))).noneMatch(this::holds);

        fake.refuses = rule -> false;
        run(1500);
        assertHoldsThePlan();
    }

    @Test
    void aSuccessorRewritesNothingAndRemovesOnlyWhatThePlanLacks() {
        start();
        installer = newInstaller();
        FakeSwitch.review(installer, fake.entries());
        plan.remove(gate(2).key());
        complete(plan.values());
        assertThat(installer.confirmed()).isNegative();
        run(0);

        assertThat(fake.operations).hasSize(1);
        assertThat(fake.operations.get(0))
                .containsExactlyInAnyOrderElementsOf(own(gate(2), gate(1)));
        assertHoldsThePlan();
    }

    @Test
    void aGateThatOnosPutsBackBehindItsRemovalIsRemovedAgain() {
        start();
        update(List.of(), gate(2));
        run(0);
        own(gate(2), gate(1)).forEach(rule -> fake.rules.put(rule, rule));
        run(1100);

        assertHoldsThePlan();
    }

    @Test
    void aSwitchWithoutMetersWorksAndIsNamed() {
        fake.hasMeters = false;
        start();
        run(4000);

        assertHoldsThePlan();
        assertThat(installer.problems()).extracting(Problem::code).containsExactly("no-meters");
    }

    @Test
    void metersThatComeLateAreUsed() {
        fake.hasMeters = false;
        start();
        run(60_000);
        fake.hasMeters = true;
        run(6000);

        assertThat(fake.rules.values()).anyMatch(rule -> rule.treatment().metered() != null);
        assertHoldsThePlan();
        assertThat(installer.problems()).isEmpty();
    }

    @Test
    void anEntryThatCannotBeTranslatedLosesItsOldRulesAndIsNamed() {
        start();
        Ingress moved = ImmutableIngress.copyOf(gate(1)).withLabel(Label.vlan(20));
        untranslatable.add(moved);
        update(List.of(moved, station(1)));
        run(0);

        assertThat(own(gate(1), gate(2))).noneMatch(fake.rules::containsKey);
        assertThat(Iterables.concat(rulesOf(gate(2)), rulesOf(station(1)))).allMatch(this::holds);
        assertThat(installer.view().failed()).isEqualTo(1);
        assertThat(installer.problems())
                .singleElement()
                .satisfies(
                        problem -> {
                            assertThat(problem.code()).isEqualTo("plan-not-translated");
                            assertThat(problem.message())
                                    .contains("ingress", "a fault of the pipeline");
                        });

        update(List.of(gate(1)));
        run(0);
        assertHoldsThePlan();
        assertThat(installer.problems()).isEmpty();
    }

    @Test
    void noGateOpensWhileAPortCannotBeTranslated() {
        start();
        untranslatable.add(port(3));
        update(List.of(port(3), gate(3)));
        run(5000);
        assertThat(own(gate(3), gate(2))).noneMatch(this::holds);

        untranslatable.clear();
        complete(plan.values());
        run(2000);
        assertHoldsThePlan();
    }

    @Test
    void aStationIsActiveWhenItsCounterMoves() {
        start();
        update(List.of(station(1)));
        run(0);
        List<FlowEntry> counted =
                Lists.transform(
                        fake.entries(),
                        entry -> new DefaultFlowEntry(entry, FlowEntryState.ADDED, 1, 5, 320));

        assertThat(FakeSwitch.review(installer, counted)).containsExactly(station(1));
        assertThat(FakeSwitch.review(installer, counted)).isEmpty();
    }

    @Test
    void aBondedStationIsActiveOnEachMember() {
        start();
        update(List.of(bonded(1, 2)));
        run(0);

        List<FlowRule> counters = translate(bonded(1, 2)).activity();
        assertThat(counters).hasSize(2);
        for (FlowRule counter : counters) {
            List<FlowEntry> entries = new ArrayList<>(fake.entries());
            FakeSwitch.review(installer, entries);
            entries.set(
                    entries.indexOf(counter),
                    new DefaultFlowEntry(counter, FlowEntryState.ADDED, 1, 5, 320));
            assertThat(FakeSwitch.review(installer, entries)).containsExactly(bonded(1, 2));
        }
    }

    @Test
    void aBondedStationsRulesStayWhileItsRBridgeChanges() {
        start();
        update(List.of(bonded(1)));
        run(0);
        fake.operations.clear();
        update(List.of(bonded(1).withRbridge(Nickname.of(2))));
        run(0);

        assertThat(fake.operations).isEmpty();
    }

    @Test
    void changesOfAnAggregationAndItsDutiesOvertakeBulkWork() {
        ImmutableLagPort member =
                ImmutableLagPort.builder()
                        .egressPort(egressPort(2))
                        .addMembers(number(2))
                        .local(true)
                        .designated(true)
                        .build();
        ImmutableAggregation aggregation =
                ImmutableAggregation.builder()
                        .label(LABEL)
                        .lag(7)
                        .addRbridges(Nickname.of(1))
                        .addEgressPorts(egressPort(2))
                        .addMembers(number(2))
                        .build();
        ImmutableFlood flood = ImmutableFlood.copyOf(flood(1));
        start();
        update(List.of(flood.withLagPorts(member), aggregation, bonded(1, 2)));
        run(0);
        List<Station> bulk =
                IntStream.range(0, 2000)
                        .mapToObj(InstallerTest::station)
                        .collect(toImmutableList());
        update(bulk);
        fake.operations.clear();
        List<PlanEntry> urgent =
                List.of(
                        flood.withLagPorts(member.withPeers(Nickname.of(2))),
                        aggregation.withRbridges(Nickname.of(1), Nickname.of(2)),
                        bonded(2));
        update(urgent);
        run(0);

        Set<FlowRule> ofBulk = new HashSet<>();
        bulk.forEach(station -> ofBulk.addAll(rulesOf(station)));
        Set<FlowRule> changed = new HashSet<>(own(bonded(1, 2), bonded(2)));
        urgent.forEach(entry -> changed.addAll(rulesOf(entry)));
        assertThat(fake.operations.subList(0, lastOperationWith(changed) + 1))
                .allMatch(operation -> Collections.disjoint(ofBulk, operation));
        assertHoldsThePlan();
    }

    @Test
    void aPortPuntsEarlyFramesUntilItsGateIsOpen() {
        PortPlan opening = ImmutablePortPlan.copyOf(port(3)).withOpening(true);
        start();
        update(List.of(opening));
        run(0);
        Set<FlowRule> early = own(opening, port(3));
        assertThat(early).hasSize(1);
        assertThat(lastOperationWith(early)).isLessThan(lastOperationWith(rulesOf(opening)));

        update(List.of(port(3), gate(3), flood(1, 2, 3)));
        run(0);
        assertThat(lastOperationWith(rulesOf(gate(3)))).isLessThan(lastOperationWith(early));
        assertHoldsThePlan();
    }

    private static ImmutableStation bonded(int... members) {
        return ImmutableStation.of(LABEL, MacAddress.valueOf(2), Nickname.of(1), Optional.empty())
                .withLag(7L)
                .withMembers(
                        IntStream.of(members)
                                .mapToObj(InstallerTest::number)
                                .collect(toImmutableList()));
    }

    @Test
    void anEmptyPlanLeavesNothing() {
        start();
        update(List.of(route(3, 8, 9)));
        run(0);
        complete(List.of());
        run(2000);

        assertHoldsThePlan();
        assertThat(fake.groups).isEmpty();
        assertThat(fake.meters).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void whateverFailsAConfirmedGateIsShutAndThePlanIsReached(int seed) {
        Random random = new Random(seed);
        start();
        Map<Integer, Long> shutAt = new HashMap<>();
        Map<Integer, Set<FlowRule>> gates =
                Maps.toMap(List.of(1, 2, 3, 4), port -> own(gate(port), gate(9)));
        fake.refuses = rule -> random.nextInt(3) == 0;
        for (int i = 0; i < 1500; i++) {
            int port = 1 + random.nextInt(4);
            int choice = random.nextInt(20);
            if (choice == 0) {
                shutAt.remove(port);
                update(List.of(gate(port), port(port), flood(port)));
            } else if (choice == 1) {
                update(List.of(route(2, 5 + port, 10)), gate(port));
                shutAt.putIfAbsent(port, revision);
            } else if (choice == 2) {
                update(List.of(station(port)), station(port + 1));
            } else if (choice == 3) {
                fake.parksGroups = random.nextInt(4) == 0;
            } else if (choice < 12 && !fake.unanswered.isEmpty()) {
                step(fake.unanswered);
            } else if (choice < 16 && !fake.slowWork.isEmpty()) {
                step(fake.slowWork);
            } else {
                fake.now += 200;
                installer.pump();
            }
            shutAt.forEach(
                    (shut, at) ->
                            assertThat(
                                            installer.confirmed() >= at
                                                    && gates.get(shut).stream()
                                                            .anyMatch(this::holds))
                                    .isFalse());
        }
        fake.refuses = rule -> false;
        fake.parksGroups = false;
        run(5000);
        assertHoldsThePlan();
    }
}
