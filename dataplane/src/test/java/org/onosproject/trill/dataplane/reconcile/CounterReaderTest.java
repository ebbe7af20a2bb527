package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.core.plan.Tally;

/** How the counters of rules are read through polls, replacements, removals and new masters. */
class CounterReaderTest extends InstallerFixture {
    private static final Tally FIRST_GATE = Tally.in(number(1), 10, LABEL);

    /**
     * Polls a switch in which every rule is so old, and has matched so many frames of 100 bytes.
     */
    private void poll(long seconds, long frames, FlowEntry.FlowEntryState state) {
        long now = fake.now;
        FakeSwitch.review(
                installer,
                fake.rules.values().stream()
                        .<FlowEntry>map(
                                rule ->
                                        new DefaultFlowEntry(
                                                rule, state, seconds, frames, 100 * frames) {
                                            @Override
                                            public long lastSeen() {
                                                return now;
                                            }
                                        })
                        .collect(toImmutableList()));
    }

    private List<Reading> poll(long frames) {
        poll(0, frames, FlowEntry.FlowEntryState.ADDED);
        return read(false);
    }

    private List<Reading> read(boolean all) {
        return installer.counters().orElseThrow().read(all).stream()
                .filter(reading -> reading.tally().equals(FIRST_GATE))
                .collect(toImmutableList());
    }

    @Test
    void onlyChangesAreReportedAndTheRateFallsToZero() {
        start();
        assertThat(poll(0)).isEmpty();
        fake.now += 5000;
        assertThat(poll(50))
                .extracting(Reading::frames, Reading::bytes, Reading::frameRate, Reading::byteRate)
                .containsExactly(tuple(50L, 5000L, 10.0, 1000.0));
        assertThat(poll(50)).as("the same poll, listed again").isEmpty();
        fake.now += 5000;
        assertThat(poll(50)).extracting(Reading::frameRate).containsExactly(0.0);
        fake.now += 5000;
        assertThat(poll(50)).isEmpty();
        assertThat(read(true)).extracting(Reading::frames).containsExactly(50L);
    }

    @Test
    void aRuleThatOnosHasSentAgainKeepsItsCount() {
        start();
        poll(50);
        poll(0, 0, FlowEntry.FlowEntryState.PENDING_ADD);
        assertThat(read(true)).extracting(Reading::frames).containsExactly(50L);
    }

    @Test
    void aNewMasterGivesTheSameKeyAndNoRateForThePast() {
        start();
        long key = poll(50).get(0).key();
        installer = newInstaller();
        poll(600, 80, FlowEntry.FlowEntryState.ADDED);
        assertThat(installer.counters()).as("before the plan says what they count").isEmpty();
        complete(plan.values());
        run(0);
        assertThat(read(true))
                .extracting(Reading::key, Reading::frames, Reading::frameRate, Reading::age)
                .containsExactly(tuple(key, 80L, 0.0, Long.MAX_VALUE));
    }

    @Test
    void aRemovedRuleGivesItsLastCountBeforeItsSuccessorCountsFromNothing() {
        start();
        run(60_000);
        poll(5);
        update(List.of(), gate(1));
        run(0);
        translate(gate(1))
                .tallies()
                .keySet()
                .forEach(rule -> installer.removed(rule.id().value(), 9, 900));
        update(List.of(gate(1)));
        run(5000);
        poll(60, 8, FlowEntry.FlowEntryState.ADDED);
        assertThat(read(true))
                .as("a poll that the removal has overtaken is not believed")
                .extracting(Reading::frames, Reading::last)
                .containsExactly(tuple(9L, true));
        assertThat(poll(20))
                .extracting(Reading::frames, Reading::last)
                .containsExactly(tuple(20L, false));
    }

    @Test
    void aGateThatOnlyLearnsSharesNoCounterWithTheOpenOne() {
        assertThat(translate(ImmutableIngress.copyOf(gate(1)).withForwards(false)).tallies())
                .containsValue(Tally.refused(number(1), 10))
                .doesNotContainKeys(translate(gate(1)).tallies().keySet().toArray(new FlowRule[0]));
    }
}
