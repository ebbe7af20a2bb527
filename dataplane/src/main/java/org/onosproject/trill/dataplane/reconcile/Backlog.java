package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.TreeMultiset;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The slots that differ from the plan, and the choice of which go next. It holds each slot once.
 */
final class Backlog {
    /** The most rules in one operation: the most that an urgent change can find ahead of it. */
    static final int BATCH = 512;

    private static final Phase[] PREFERENCE = {
        // Later phases come first here, or a stream of new stations would hold them up for ever.
        Phase.SHUT, Phase.PREPARE, Phase.REPAIR, Phase.EVICT, Phase.TIDY, Phase.OPEN, Phase.DELIVER
    };

    private final Map<Phase, PhaseQueue> queues = new EnumMap<>(Phase.class);

    private int size;

    Backlog() {
        for (Phase phase : Phase.values()) {
            queues.put(phase, new PhaseQueue());
        }
    }

    /** A slot that already waits keeps the earlier phase, and still holds up the earlier update. */
    void add(RuleState slot, Phase phase, long update) {
        Phase waiting = slot.phase;
        remove(slot);
        slot.since = waiting == null ? update : Math.min(slot.since, update);
        slot.latest = Math.max(slot.latest, update);
        slot.phase = waiting == null ? phase : waiting.orEarlier(phase);
        PhaseQueue queue = queue(slot.phase);
        queue.slots.add(slot);
        size++;
        queue.updates.add(slot.since);
    }

    void remove(RuleState slot) {
        if (slot.phase != null) {
            PhaseQueue queue = queue(slot.phase);
            queue.slots.remove(slot);
            size--;
            queue.updates.remove(slot.since);
            slot.phase = null;
        }
    }

    int size() {
        return size;
    }

    /** The first update that is not yet satisfied, or {@link Long#MAX_VALUE}. */
    long oldest() {
        return oldestIn(any -> true);
    }

    /**
     * The slots of one phase that may be written now. They stay in the backlog.
     *
     * @param untranslated the first update that still has an entry without rules
     */
    List<RuleState> next(long untranslated, Predicate<RuleState> ready) {
        for (Phase phase : PREFERENCE) {
            if (queue(phase).slots.isEmpty()) {
                continue;
            }
            long limit =
                    phase.isUrgent()
                            ? Long.MAX_VALUE
                            : Math.min(untranslated, oldestIn(other -> other.compareTo(phase) < 0));
            List<RuleState> batch =
                    queue(phase).slots.stream()
                            .limit(4L * BATCH)
                            .filter(slot -> slot.latest < limit && ready.test(slot))
                            .limit(BATCH)
                            .collect(toImmutableList());
            if (!batch.isEmpty() || phase == Phase.PREPARE) {
                return batch;
            }
        }
        return List.of();
    }

    private long oldestIn(Predicate<Phase> phases) {
        long oldest = Long.MAX_VALUE;
        for (Phase phase : PREFERENCE) {
            PhaseQueue queue = queue(phase);
            if (phases.test(phase) && !queue.slots.isEmpty()) {
                oldest = Math.min(oldest, queue.updates.firstEntry().getElement());
            }
        }
        return oldest;
    }

    private PhaseQueue queue(Phase phase) {
        return requireNonNull(queues.get(phase));
    }

    private static final class PhaseQueue {
        final Set<RuleState> slots = new LinkedHashSet<>();
        final TreeMultiset<Long> updates = TreeMultiset.create();
    }
}
