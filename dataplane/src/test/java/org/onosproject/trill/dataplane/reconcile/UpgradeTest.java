package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.flow.instructions.L2ModificationInstruction;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.PlanEntry;

/**
 * A switch whose rules are those of the plan, but with the later tables where the first release had
 * them.
 */
class UpgradeTest extends InstallerFixture {
    private static final int OLD_TABLE = 22;

    private final List<PlanEntry> wanted =
            new ArrayList<>(
                    List.of(
                            SETTINGS,
                            port(1),
                            port(2),
                            route(2, 8, 9),
                            flood(1, 2),
                            station(1),
                            gate(1)));
    private long retired;

    @BeforeEach
    void holdTheFirstReleasesRules() {
        complete(ImmutableList.<PlanEntry>builder().addAll(wanted).add(gate(2)).build());
        run(0);
        List<FlowRule> old =
                fake.rules.values().stream()
                        .map(UpgradeTest::asReleased)
                        .collect(toImmutableList());
        fake.rules.clear();
        old.forEach(rule -> fake.rules.put(rule, rule));
        retired = count(PIPELINE::isRetired);
        assertThat(retired).isPositive();
        installer = newInstaller();
        FakeSwitch.review(installer, fake.entries());
    }

    private static FlowRule asReleased(FlowRule rule) {
        Instructions.TableTypeTransition next = rule.treatment().tableTransition();
        if (PIPELINE.replacesRetired(rule)) {
            return copy(rule).forTable(OLD_TABLE).build();
        }
        return next == null || next.tableId() < OLD_TABLE
                ? rule
                : copy(rule)
                        .withTreatment(
                                DefaultTrafficTreatment.builder().transition(OLD_TABLE).build())
                        .build();
    }

    private static FlowRule.Builder copy(FlowRule rule) {
        return DefaultFlowRule.builder()
                .forDevice(DEVICE)
                .forTable(rule.table())
                .withPriority(rule.priority())
                .withSelector(rule.selector())
                .withCookie(rule.id().value())
                .makePermanent();
    }

    private long count(Predicate<FlowRule> kind) {
        return fake.rules.values().stream().filter(kind).count();
    }

    private static boolean leadsToNewTables(FlowRule rule) {
        Instructions.TableTypeTransition next = rule.treatment().tableTransition();
        return !PIPELINE.replacesRetired(rule) && next != null && next.tableId() > OLD_TABLE;
    }

    @Test
    void everyRuleLeadsToTablesThatAreCompleteAndGatesShutFirstAndOpenLast() {
        wanted.add(gate(3));
        Set<FlowRule> newTables =
                wanted.stream()
                        .flatMap(entry -> rulesOf(entry).stream())
                        .filter(PIPELINE::replacesRetired)
                        .collect(toImmutableSet());
        Set<FlowRule> shut = own(gate(2), gate(1));
        Set<FlowRule> opened =
                Sets.filter(own(gate(3), gate(1)), rule -> !PIPELINE.replacesRetired(rule));
        fake.onChange =
                () -> {
                    long left = count(PIPELINE::isRetired);
                    assertThat(left == retired || count(PIPELINE::leadsToRetired) == 0).isTrue();
                    assertThat(
                                    count(UpgradeTest::leadsToNewTables) == 0
                                            || fake.rules.keySet().containsAll(newTables))
                            .isTrue();
                    assertThat(
                                    count(PIPELINE::replacesRetired) == 0
                                            || shut.stream().noneMatch(this::holds))
                            .isTrue();
                    assertThat(left == 0 || opened.stream().noneMatch(this::holds)).isTrue();
                };
        complete(wanted);
        run(Upgrade.DRAIN - 100);
        assertThat(count(PIPELINE::leadsToRetired)).isZero();
        assertThat(count(PIPELINE::isRetired)).isEqualTo(retired);
        assertThat(installer.confirmed()).isNegative();
        run(200);
        assertThat(count(PIPELINE::isRetired)).isZero();
        assertThat(installer.confirmed()).isEqualTo(revision);
    }

    @Test
    void framesCarryNoFlowHashUntilTheOtherSwitchesHaveHadTheirTime() {
        List<FlowRule> route = rulesOf(route(2, 8, 9));
        Predicate<FlowRule> relabels =
                rule ->
                        route.contains(rule)
                                && rule.treatment().allInstructions().stream()
                                        .anyMatch(
                                                L2ModificationInstruction.ModMplsLabelInstruction
                                                                .class
                                                        ::isInstance);
        complete(wanted);
        run(2 * Upgrade.DRAIN);
        assertThat(count(relabels)).isZero();
        fake.now += Upgrade.OTHERS_WITHIN;
        run(0);
        assertThat(count(relabels)).isPositive();
        assertHoldsThePlan();
    }

    @Test
    void theOldRulesGoAtOnceIfAGateHasAnotherLabel() {
        wanted.add(ImmutableIngress.copyOf(gate(2)).withLabel(Label.vlan(20)));
        complete(wanted);
        run(0);
        assertThat(count(PIPELINE::isRetired)).isZero();
    }
}
