package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Random;

/** What the planner makes of random campuses, for the tests of a pipeline. */
public final class RandomPlans {
    private RandomPlans() {}

    /** The whole plan of each switch, after some random events. */
    public static List<List<PlanEntry>> of(long seed, int events) {
        RandomEvents random = new RandomEvents(new Random(seed * 0x9E3779B97F4A7C15L));
        for (int event = 0; event < events; event++) {
            random.changeAnything();
        }
        random.scene.flush();
        return random.scene.devices().stream()
                .map(random.scene.planner::entries)
                .collect(toImmutableList());
    }
}
