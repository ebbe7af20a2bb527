package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.reflect.Reflection;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableRoute;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.openflow.OpenFlowPipeline;
import org.onosproject.trill.dataplane.p4.P4Pipeline;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

class InstallerTest {
    private static final ApplicationId APPLICATION = new DefaultApplicationId(7, "trill");
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");
    private static final Label LABEL = Label.vlan(10);
    private static final Pipeline PIPELINE = new OpenFlowPipeline();
    private static final SwitchSettings SETTINGS =
            ImmutableSwitchSettings.builder()
                    .nickname(Nickname.of(1))
                    .profile(Profile.DRAFT)
                    .singleTag(false)
                    .ecn(true)
                    .flowId(false)
                    .snooping(true)
                    .build();

    private final FakeSwitch fake = new FakeSwitch();
    private final Map<PlanKey, PlanEntry> plan = new LinkedHashMap<>();
    private final Set<PlanEntry> untranslatable = new HashSet<>();
    private Optional<Map<Long, Long>> reportedDrops = Optional.empty();
    private Pipeline guards = PIPELINE;
    private Installer installer = newInstaller();
    private long revision;

    private Installer newInstaller() {
        Pipeline pipeline =
                Reflection.newProxy(
                        Pipeline.class,
                        (proxy, method, arguments) -> {
                            checkState(
                                    !method.getName().equals("translate")
                                            || !untranslatable.contains(arguments[0]),
                                    "a fault of the pipeline");
                            return method.invoke(
                                    method.getName().equals("unenforced") ? guards : PIPELINE,
                                    arguments);
                        });
        return new Installer(
                APPLICATION,
                DEVICE,
                pipeline,
                fake,
                fake.groupTable,
                fake.meterTable,
                () -> reportedDrops,
                fake);
    }

    private static PortNumber number(int port) {
        return PortNumber.portNumber(port);
    }

    private static PortPlan port(int port) {
        return ImmutablePortPlan.builder()
                .port(number(port))
                .mac(MacAddress.valueOf(0x100L + port))
                .outerVlan(0)
                .stations(true)
                .build();
    }

    private static Ingress gate(int port) {
        return ImmutableIngress.of(number(port), 10, false, LABEL, Map.of(), true);
    }

    private static Ingress bound(int... sources) {
        return ImmutableIngress.copyOf(gate(1))
                .withSources(
                        IntStream.of(sources)
                                .mapToObj(MacAddress::valueOf)
                                .collect(toImmutableList()));
    }

    private static StormControl broadcasts(int limit) {
        return ImmutableStormControl.builder().broadcast(limit).build();
    }

    private static Ingress limited(int port, int limit) {
        return ImmutableIngress.copyOf(gate(port)).withStormControl(broadcasts(limit));
    }

    private static EgressPort egressPort(int port) {
        return ImmutableEgressPort.of(number(port), 10, false);
    }

    private static Flood flood(int... egressPorts) {
        return ImmutableFlood.of(
                LABEL,
                Optional.empty(),
                ImmutableTree.of(1, Nickname.of(1)),
                List.of(),
                List.of(),
                true,
                IntStream.of(egressPorts)
                        .mapToObj(InstallerTest::egressPort)
                        .collect(toImmutableList()));
    }

    private static Route route(int egress, int... ports) {
        return ImmutableRoute.of(
                Nickname.of(egress),
                IntStream.of(ports)
                        .mapToObj(port -> ImmutableHop.of(number(port), MacAddress.valueOf(port)))
                        .collect(toImmutableList()),
                List.of());
    }

    private static Station station(int mac) {
        return ImmutableStation.of(
                LABEL,
                MacAddress.valueOf(0x1000L + mac),
                Nickname.of(1),
                Optional.of(egressPort(1)));
    }

    private void update(List<? extends PlanEntry> put, PlanEntry... removed) {
        put.forEach(entry -> plan.put(entry.key(), entry));
        List<PlanKey> keys = Stream.of(removed).map(PlanEntry::key).collect(toImmutableList());
        keys.forEach(plan::remove);
        installer.update(ImmutablePlanUpdate.of(DEVICE, ++revision, false, put, keys));
        installer.pump();
    }

    private void complete(Collection<PlanEntry> entries) {
        List<PlanEntry> all = List.copyOf(entries);
        plan.clear();
        all.forEach(entry -> plan.put(entry.key(), entry));
        installer.update(ImmutablePlanUpdate.of(DEVICE, ++revision, true, all, List.of()));
        installer.pump();
    }

    private void start() {
        complete(List.of(SETTINGS, port(1), port(2), route(2, 8), flood(1, 2), gate(1), gate(2)));
        run(0);
        fake.operations.clear();
    }

    private void step(Deque<Runnable> queue) {
        queue.remove().run();
        installer.pump();
    }

    /** Lets everything answer at once, for so many milliseconds. */
    private void run(long time) {
        for (long end = fake.now + time; fake.now <= end; fake.now += 50) {
            installer.pump();
            while (!fake.slowWork.isEmpty() || !fake.unanswered.isEmpty()) {
                step(fake.slowWork.isEmpty() ? fake.unanswered : fake.slowWork);
            }
        }
    }

    private List<FlowRule> rulesOf(PlanEntry entry) {
        return translate(entry).flows();
    }

    private Rules translate(PlanEntry entry) {
        Target target =
                new SwitchTarget(
                        APPLICATION,
                        DEVICE,
                        SETTINGS,
                        policer -> Optional.ofNullable(fake.meters.get(policer)));
        return PIPELINE.translate(entry, target);
    }

    private boolean holds(FlowRule rule) {
        return fake.rules.containsKey(rule) && RuleState.same(fake.rules.get(rule), rule);
    }

    private void assertHoldsThePlan() {
        Set<FlowRule> wanted =
                plan.values().stream()
                        .flatMap(entry -> rulesOf(entry).stream())
                        .collect(toImmutableSet());
        assertThat(fake.rules.keySet()).isEqualTo(wanted);
        assertThat(wanted).allMatch(this::holds);
        assertThat(installer.confirmed()).isEqualTo(revision);
        assertThat(installer.view().pending() + installer.view().failed()).isZero();
    }

    /** The rules that only this entry has. */
    private Set<FlowRule> own(PlanEntry entry, PlanEntry sibling) {
        return Sets.difference(Set.copyOf(rulesOf(entry)), Set.copyOf(rulesOf(sibling)));
    }

    private int lastOperationWith(Collection<FlowRule> rules) {
        return IntStream.range(0, fake.operations.size())
                .filter(i -> !Collections.disjoint(fake.operations.get(i), rules))
                .max()
                .orElseThrow();
    }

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
    void aSourceIsUnboundBeforeAnythingElseAndTheOthersKeepTheirRules() {
        start();
        update(List.of(bound(1, 2), route(2, 9)));
        assertThat(fake.operations.get(0)).containsExactlyElementsOf(own(gate(1), bound(1, 2)));
        run(0);
        assertThat(Iterables.getLast(fake.operations))
                .as("the counter follows the sources")
                .containsAll(dropRules(bound(1, 2)));
        assertThat(lastOperationWith(own(bound(1, 2), bound(1))))
                .isLessThan(lastOperationWith(dropRules(bound(1, 2))));
        fake.operations.clear();

        update(List.of(bound(2, 3), route(2, 8)));
        assertThat(fake.operations.get(0)).containsExactlyElementsOf(own(bound(1, 2), bound(2)));
        assertThat(installer.confirmed()).isEqualTo(revision - 1);
        run(0);
        assertThat(Iterables.concat(fake.operations))
                .doesNotContainAnyElementsOf(rulesOf(bound(2)));
        assertHoldsThePlan();
    }

    @Test
    void aGateOpensAfterItsLimitAndStaysOpenWhileTheLimitChanges() {
        start();
        update(List.of(limited(3, 100)));
        run(0);
        assertThat(lastOperationWith(own(limited(3, 100), gate(3))))
                .isLessThan(lastOperationWith(rulesOf(gate(3))));
        fake.operations.clear();

        for (Ingress next : List.of(limited(3, 200), limited(3, 0), limited(3, 100), gate(3))) {
            update(List.of(next));
            run(0);
            assertHoldsThePlan();
        }
        assertThat(Iterables.concat(fake.operations)).doesNotContainAnyElementsOf(rulesOf(gate(3)));
        run(61_000);
        assertThat(fake.meters.keySet())
                .noneMatch(policer -> policer.name().startsWith("broadcast"));
    }

    @Test
    void aSwitchWithoutMetersSaysThatStormControlIsNotEnforced() {
        start();
        fake.hasMeters = false;
        update(List.of(limited(1, 100)));
        run(4000);

        assertHoldsThePlan();
        assertThat(installer.problems())
                .singleElement()
                .matches(problem -> problem.code().equals("no-meters"))
                .extracting(Problem::message)
                .asString()
                .contains("storm control");
    }

    @Test
    void aPipelineThatLacksAGuardNamesEachPortThatAsksForIt() {
        guards = new P4Pipeline();
        start();
        update(
                List.of(
                        ImmutableIngress.copyOf(bound(1)).withStormControl(broadcasts(5)),
                        ImmutablePortPlan.copyOf(port(2)).withStormControl(broadcasts(0))));
        run(0);

        assertThat(installer.problems())
                .extracting(Problem::code, Problem::subject)
                .containsExactly(
                        tuple("guard-unsupported", DEVICE + "/1"),
                        tuple("guard-unsupported", DEVICE + "/2"));
        assertThat(installer.problems().get(0).message()).contains("MAC binding or storm control");
        update(List.of(port(2)), gate(1));
        run(0);
        assertThat(installer.problems()).isEmpty();
    }

    private Set<FlowRule> dropRules(PlanEntry entry) {
        return translate(entry).drops().keySet();
    }

    /** Polls a switch in which every rule has matched so many frames. */
    private Map<String, Long> poll(long frames) {
        List<FlowEntry> entries =
                fake.rules.values().stream()
                        .map(
                                rule ->
                                        new DefaultFlowEntry(
                                                rule, FlowEntry.FlowEntryState.ADDED, 1, frames, 0))
                        .collect(toImmutableList());
        installer.review(entries);
        Map<String, Long> named = new HashMap<>();
        installer
                .drops()
                .ifPresent(
                        reader ->
                                reader.read(entries)
                                        .forEach((limit, count) -> named.put(limit.name(), count)));
        return named;
    }

    private void changeMaster(long frames) {
        installer = newInstaller();
        assertThat(poll(frames)).isEmpty();
        assertThat(installer.drops()).as("totals that would replace the last master's").isEmpty();
        complete(plan.values());
        run(0);
    }

    @Test
    void aRuleThatDropsReportsEachFrameOnceAlsoOverAChangeOfMaster() {
        start();
        update(List.of(bound(1), limited(2, 0)));
        run(0);
        assertThat(poll(5)).isEqualTo(Map.of("unbound/1/10", 5L, "broadcast/2/10", 5L));
        assertThat(poll(5)).isEmpty();

        reportedDrops = installer.drops().map(DropReader::totals);
        changeMaster(8);
        assertThat(poll(9)).containsEntry("unbound/1/10", 4L);

        reportedDrops = Optional.empty();
        changeMaster(20);
        assertThat(poll(21))
                .as("with no totals, nothing is repeated")
                .containsEntry("unbound/1/10", 1L);
    }

    @Test
    void aRuleThatIsMadeAgainCountsFromNothing() {
        start();
        update(List.of(bound(1)));
        run(0);
        poll(5);
        update(List.of(), bound(1));
        run(0);
        update(List.of(bound(1)));
        run(0);

        assertThat(poll(7)).isEqualTo(Map.of("unbound/1/10", 7L));
        assertThat(poll(2)).as("the switch has restarted").isEqualTo(Map.of("unbound/1/10", 2L));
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
        installer.review(fake.entries());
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

        assertThat(installer.review(counted)).containsExactly(station(1));
        assertThat(installer.review(counted)).isEmpty();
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
