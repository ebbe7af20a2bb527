package org.onosproject.trill.core.link.forwarder;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class TwoForwardersSimulationTest {
    private static final long FIRST_SEED = Long.getLong("trill.firstSeed", 0);
    private static final long SCHEDULES = Long.getLong("trill.schedules", 10_000);

    @Test
    void noScheduleOpensTwoGatesForOneVlan() {
        LongAdder openings = new LongAdder();
        List<String> failures =
                LongStream.range(FIRST_SEED, FIRST_SEED + SCHEDULES)
                        .parallel()
                        .boxed()
                        .flatMap(
                                seed -> {
                                    Schedule schedule = new Schedule(seed, false, seed % 3 == 0);
                                    Optional<String> failure = schedule.run();
                                    openings.add(schedule.openings());
                                    return failure
                                            .map(text -> "seed " + seed + ": " + text)
                                            .stream();
                                })
                        .collect(toImmutableList());

        assertThat(failures.stream().limit(5))
                .as("the first of %d failures", failures.size())
                .isEmpty();
        assertThat(openings.sum())
                .as("open gates that the watch examined")
                .isGreaterThan(SCHEDULES);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theSameSchedulesDoWhenAGateOpensWithoutWaitingForTheOldOneToShut(boolean tenants) {
        long failures =
                LongStream.range(0, 200)
                        .mapToObj(seed -> new Schedule(seed, true, tenants).run())
                        .flatMap(Optional::stream)
                        .filter(text -> text.contains("both pass VLAN"))
                        .count();

        assertThat(failures).isGreaterThan(20);
    }
}
