package org.onosproject.trill.core.link.lag;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class BondSimulationTest {
    private static final long FIRST_SEED = Long.getLong("trill.firstSeed", 0);
    private static final long SCHEDULES = Long.getLong("trill.schedules", 600);

    @Test
    void noScheduleFloodsABondTwiceOrSendsItsFloodsBack() {
        LongAdder copies = new LongAdder();
        List<String> failures =
                LongStream.range(FIRST_SEED, FIRST_SEED + SCHEDULES)
                        .parallel()
                        .boxed()
                        .flatMap(
                                seed -> {
                                    BondSchedule schedule = new BondSchedule(seed, false);
                                    Optional<String> failure = schedule.run();
                                    copies.add(schedule.copies());
                                    return failure
                                            .map(text -> "seed " + seed + ": " + text)
                                            .stream();
                                })
                        .collect(toImmutableList());

        assertThat(failures.stream().limit(5))
                .as("the first of %d failures", failures.size())
                .isEmpty();
        assertThat(copies.sum()).as("floods that the watch saw arrive").isGreaterThan(SCHEDULES);
    }

    @Test
    void theSameSchedulesDoWhenSwitchesConfirmWhatTheyHaveNotDone() {
        assertThat(
                        LongStream.range(0, 100)
                                .mapToObj(seed -> new BondSchedule(seed, true).run())
                                .flatMap(Optional::stream)
                                .filter(text -> text.contains("leaves by")))
                .hasSizeGreaterThan(10);
    }
}
