package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;

/** How bindings and storm limits are installed and changed. */
class GuardInstallerTest extends InstallerFixture {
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

    private Set<FlowRule> dropRules(PlanEntry entry) {
        return translate(entry).drops().keySet();
    }
}
