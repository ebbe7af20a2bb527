package org.onosproject.trill.core.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.onosproject.trill.core.campus.Campus;

/** The simulated time, and the actions that are due in it. */
final class Scheduler {
    private final TreeMap<Long, List<Runnable>> due = new TreeMap<>();
    private long now = Network.START;
    private long nextTick = Network.START;

    long now() {
        return now;
    }

    /** Schedules an action, which is dropped if the switch's connection has ended by then. */
    void later(SimSwitch each, long delay, Runnable action) {
        int connection = each.connection;
        due.computeIfAbsent(now + delay, time -> new ArrayList<>())
                .add(
                        () -> {
                            if (each.connection == connection && each.connected) {
                                action.run();
                            }
                        });
    }

    /** Advances to the next tick or action, but not past the limit, and runs what is due. */
    void advance(long limit, LongConsumer tick) {
        long next = due.isEmpty() ? nextTick : Math.min(nextTick, due.firstKey());
        now = Math.max(now, Math.min(limit, next));
        if (now >= nextTick) {
            nextTick = now + Campus.TICK;
            tick.accept(now);
        }
        while (!due.isEmpty() && due.firstKey() <= now) {
            due.pollFirstEntry().getValue().forEach(Runnable::run);
        }
    }

    /** Lets time pass with nothing run. */
    void skip(long millis) {
        now += millis;
        nextTick = now;
    }
}
