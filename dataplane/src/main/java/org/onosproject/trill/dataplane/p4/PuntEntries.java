package org.onosproject.trill.dataplane.p4;

import java.util.Optional;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.PuntClass;
import org.onosproject.trill.dataplane.p4.P4Program.Table;
import org.onosproject.trill.dataplane.spi.PuntBudget;

/** The rate limits on the frames that each port sends to the controller. */
final class PuntEntries {
    private static final long MICROSECONDS = 1_000_000;

    private PuntEntries() {}

    static void common(Entries entries) {
        budget(PuntClass.CONTROL, PuntBudget.CONTROL, entries);
        budget(PuntClass.LEARNING, PuntBudget.LEARNING, entries);
        budget(PuntClass.SLOW_PATH, PuntBudget.SLOW_PATH, entries);
        budget(PuntClass.DISCOVERY, 100, PuntBudget.SLOW_PATH.burst, entries);
        Replication.learningSession(entries);
    }

    /** The result is empty for ONOS's own link discovery. */
    static Optional<Punt.Reason> reason(long puntClass) {
        if (puntClass == PuntClass.DISCOVERY.code) {
            return Optional.empty();
        }
        return Optional.of(
                puntClass == PuntClass.LEARNING.code ? Punt.Reason.LEARN : Punt.Reason.HANDLE);
    }

    private static void budget(PuntClass kind, PuntBudget budget, Entries entries) {
        budget(kind, budget.framesPerSecond, budget.burst, entries);
    }

    private static void budget(PuntClass kind, int framesPerSecond, int burst, Entries entries) {
        long interval = MICROSECONDS / framesPerSecond;
        entries.add(
                Table.PUNT_BUDGETS,
                Values.of().with(Field.PUNT_CLASS, kind.code),
                Values.of()
                        .with(Field.FRAME_INTERVAL, interval)
                        .with(Field.BURST_TIME, burst * interval)
                        .passedTo(Action.POLICE));
    }
}
