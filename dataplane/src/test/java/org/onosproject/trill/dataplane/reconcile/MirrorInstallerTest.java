package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Collections2;
import com.google.common.collect.Iterables;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModTunnelIdInstruction;
import org.onosproject.net.group.Group;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.core.plan.ImmutableMirror;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.SwitchSettings;

/** How mirrors are installed and removed while frames flow. */
class MirrorInstallerTest extends InstallerFixture {
    private static final int TARGET = 3;

    private static SwitchSettings mirroring(PortNumber target) {
        return ImmutableSwitchSettings.copyOf(SETTINGS)
                .withMirrors(
                        ImmutableMirror.of(
                                number(1), VlanSet.NO_VLAN, false, Direction.BOTH, target));
    }

    @BeforeEach
    void startTheSwitch() {
        start();
    }

    /** After each change, no rule that forwarded is missing, and every copy has its guard. */
    private void watch() {
        Set<FlowRule> forwarding = Set.copyOf(fake.rules.keySet());
        fake.onChange =
                () -> {
                    assertThat(fake.rules.keySet().containsAll(forwarding)).isTrue();
                    fake.groups.values().forEach(this::assertGuarded);
                };
    }

    /** The first action of a group that copies sets the mark, which is all that a guard matches. */
    private void assertGuarded(Group group) {
        Instruction first =
                Iterables.getFirst(group.buckets().buckets().get(0).treatment().immediate(), null);
        if (first instanceof ModTunnelIdInstruction) {
            Instruction copy = Instructions.createGroup(group.id());
            Set<Criterion> marked =
                    Set.of(Criteria.matchTunnelId(((ModTunnelIdInstruction) first).tunnelId()));
            Collection<FlowRule> rules = fake.rules.values();
            assertThat(
                            rules.stream()
                                            .noneMatch(
                                                    rule ->
                                                            rule.treatment()
                                                                    .immediate()
                                                                    .contains(copy))
                                    || rules.stream()
                                            .anyMatch(
                                                    rule ->
                                                            rule.selector()
                                                                    .criteria()
                                                                    .equals(marked)))
                    .as("a rule copies with no guard for %s", marked)
                    .isTrue();
        }
    }

    private List<FlowRule> toTarget() {
        return List.copyOf(
                Collections2.filter(
                        fake.rules.values(),
                        rule ->
                                rule.treatment()
                                        .immediate()
                                        .contains(Instructions.createOutput(number(TARGET)))));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 300})
    void aMirrorAndACaptureComeAndGoWithNoRuleMissing(int stations) {
        update(
                IntStream.range(0, stations)
                        .mapToObj(InstallerFixture::station)
                        .collect(toImmutableList()));
        run(0);
        watch();

        for (PortNumber target : List.of(number(TARGET), PortNumber.CONTROLLER)) {
            update(List.of(mirroring(target)));
            run(0);
            assertThat(installer.confirmed()).isEqualTo(revision);
            assertThat(toTarget().isEmpty()).isEqualTo(target.equals(PortNumber.CONTROLLER));
        }
        update(List.of(SETTINGS));
        run(61_000);

        assertHoldsThePlan();
        assertThat(fake.meters.keySet()).noneMatch(policer -> policer.name().equals("capture"));
    }

    @Test
    void aNewMasterRemovesACaptureWithNoRuleMissing() {
        watch();
        update(List.of(mirroring(PortNumber.CONTROLLER)));
        run(0);

        installer = newInstaller();
        FakeSwitch.review(installer, fake.entries());
        plan.put(SETTINGS.key(), SETTINGS);
        complete(plan.values());
        run(0);

        assertHoldsThePlan();
    }

    @Test
    void aTargetSendsNoCopyOnceItsGateOpens() {
        update(List.of(mirroring(number(TARGET))));
        run(0);
        List<FlowRule> copying = toTarget();
        List<PlanEntry> serving =
                List.of(SETTINGS, port(TARGET), flood(1, 2, TARGET), gate(TARGET));
        fake.operations.clear();

        update(serving);
        run(0);

        assertThat(fake.operations.get(0))
                .containsAll(copying)
                .doesNotContainAnyElementsOf(rulesOf(gate(TARGET)));
        assertHoldsThePlan();
    }
}
