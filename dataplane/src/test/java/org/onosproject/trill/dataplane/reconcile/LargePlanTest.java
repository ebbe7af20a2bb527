package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;

/** Work on many rules is cut into parts, between which the installer goes on with other updates. */
class LargePlanTest extends InstallerFixture {
    private static List<PlanEntry> tenants(int from, int to) {
        List<PlanEntry> entries = new ArrayList<>();
        for (int vlan = from; vlan < to; vlan++) {
            Label label = Label.fine(100, vlan);
            entries.add(
                    ImmutableFlood.copyOf(flood())
                            .withLabel(label)
                            .withEgressPorts(ImmutableEgressPort.of(number(1), vlan, false)));
            entries.add(ImmutableIngress.of(number(1), vlan, false, label, Map.of(), true));
        }
        return entries;
    }

    private void finishTasks() {
        fake.queuesTasks = false;
        while (!fake.tasks.isEmpty()) {
            step(fake.tasks);
        }
        run(0);
    }

    @Test
    void oneMoreTenantCostsTheSameAmongFewAndMany() {
        start();
        List<List<Object>> costs = new ArrayList<>();
        for (int among : List.of(110, 2100)) {
            update(tenants(100, among));
            run(0);
            calls.clear();
            fake.operations.clear();
            update(tenants(among, among + 1));
            while (!fake.unanswered.isEmpty()) {
                step(fake.unanswered);
            }
            assertThat(installer.confirmed()).as("the clock has stood still").isEqualTo(revision);
            costs.add(
                    List.of(
                            List.copyOf(calls),
                            fake.operations.stream().map(List::size).collect(toImmutableList())));
        }
        assertThat(costs.get(1)).isEqualTo(costs.get(0));
    }

    @Test
    void aGateShutsWhileALargeUpdateIsStillBeingTranslated() {
        start();
        fake.queuesTasks = true;
        calls.clear();
        update(tenants(100, 1100));
        step(fake.tasks);
        update(List.of(), gate(2));
        step(fake.unanswered);
        assertThat(own(gate(2), gate(1))).noneMatch(this::holds);
        assertThat(calls).filteredOn("translate"::equals).hasSize(CompiledPlan.SLICE);
        assertThat(installer.confirmed()).isEqualTo(revision - 2);
        finishTasks();
        assertHoldsThePlan();
    }

    @Test
    void theShutsOfALargeUpdateAreTranslatedFirst() {
        start();
        fake.queuesTasks = true;
        List<PlanEntry> entries = tenants(100, 1100);
        entries.add(flood(1));
        update(entries);
        step(fake.tasks);
        step(fake.unanswered);
        assertThat(rulesOf(flood(1))).allMatch(this::holds);
        finishTasks();
        assertHoldsThePlan();
    }

    @Test
    void laterUpdatesReplaceAndRemoveEntriesThatWaitToBeTranslated() {
        start();
        fake.queuesTasks = true;
        List<PlanEntry> entries = tenants(100, 400);
        update(entries);
        update(
                List.of(
                        ImmutableIngress.copyOf((Ingress) entries.get(1))
                                .withLabel(Label.vlan(20))),
                entries.get(3));
        finishTasks();
        assertHoldsThePlan();
    }

    @Test
    void aListingSaysNothingOfTheRulesWrittenSinceItWasMade() {
        start();
        Review review = installer.startReview();
        List<FlowEntry> listing = fake.entries();
        update(List.of(station(1), flood(1)), gate(2));
        run(0);
        fake.operations.clear();
        Lists.partition(listing, 100).forEach(review::compare);
        review.finish();
        run(0);
        assertThat(fake.operations).isEmpty();
        update(List.of(gate(2)));
        run(0);
        assertHoldsThePlan();
    }

    @Test
    void aReviewInPartsFindsWhatIsLostAndWhatIsForeign() {
        start();
        own(gate(2), gate(1)).forEach(fake.rules::remove);
        rulesOf(gate(3)).forEach(rule -> fake.rules.put(rule, rule));
        Review review = installer.startReview();
        Lists.partition(fake.entries(), 100).forEach(review::compare);
        review.finish();
        run(0);
        assertHoldsThePlan();
    }
}
