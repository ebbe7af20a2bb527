package org.onosproject.trill.dataplane.reconcile;

import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.Set;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.dataplane.spi.Pipeline;

/**
 * Takes a switch from the first release's rules to the plan's, so that each frame finds a whole
 * path. The two releases share the first tables. From those, a few rules lead either to the retired
 * tables or to the tables that replace them, and both kinds expect the same registers.
 *
 * <ol>
 *   <li>The rules that the plan lacks leave the shared tables, which shuts their gates.
 *   <li>The new tables are filled, while no frame reaches them.
 *   <li>The rules that lead to the retired tables are replaced, each in one step.
 *   <li>The retired tables are emptied, once no frame can be on its way through them.
 * </ol>
 *
 * <p>The retired tables hold the egress side of gates. So until they are empty, no gate opens and
 * the switch confirms nothing.
 */
final class Upgrade {
    /** A switch's cache follows its rules late, and may still send frames to the retired tables. */
    static final long DRAIN = 1000;

    /**
     * The other switches are upgraded within this time, or else the leader has fenced them by
     * default.
     */
    static final long OTHERS_WITHIN = 60_000;

    private final Pipeline pipeline;
    private final FlowReconciler flows;
    private final FlowWriter writer;
    private final Queue<RuleState> entrances = new ArrayDeque<>();
    private final Set<RuleState> retired = new LinkedHashSet<>();
    private boolean started;
    private long drainedAt = Long.MAX_VALUE;
    private long othersDoneAt = Long.MAX_VALUE;

    Upgrade(Pipeline pipeline, FlowReconciler flows, FlowWriter writer) {
        this.pipeline = pipeline;
        this.flows = flows;
        this.writer = writer;
    }

    boolean hasStarted() {
        return started;
    }

    /** Call it once the whole plan has its rules. It takes the retired rules out of those found. */
    void start(Set<RuleState> found, long now) {
        started = true;
        othersDoneAt = now + OTHERS_WITHIN;
        if (found.stream().anyMatch(this::isChangedGate)) {
            // The endpoint may have passed to another tenant, so the old rules must go at once.
            return;
        }
        for (RuleState slot : found) {
            if (pipeline.isRetired(slot.place)) {
                retired.add(slot);
            } else if (slot.sent != null && pipeline.leadsToRetired(slot.sent)) {
                entrances.add(slot);
            }
        }
        found.removeAll(retired);
        for (RuleState slot : flows.slots()) {
            if (slot.phase != null && slot.wanted != null && pipeline.replacesRetired(slot.place)) {
                flows.backlog().add(slot, Phase.PREPARE, 0);
            }
        }
    }

    private boolean isChangedGate(RuleState slot) {
        return slot.kind == PlanKey.Kind.INGRESS
                && slot.wanted != null
                && slot.sent != null
                && !slot.isSettled()
                && !pipeline.leadsToRetired(slot.sent);
    }

    /** The retired rules that are not yet to be removed. */
    int kept() {
        return retired.size();
    }

    /** Has the retired rules removed, if their time has come. */
    void advance(long now) {
        while (!entrances.isEmpty()
                && entrances.element().phase == null
                && !writer.isWriting(entrances.element())) {
            entrances.remove();
        }
        if (entrances.isEmpty()) {
            drainedAt = Math.min(drainedAt, now + DRAIN);
        }
        if (now >= drainedAt) {
            retired.forEach(slot -> flows.reconsider(slot, Phase.SHUT, 0));
            retired.clear();
        }
    }

    /** Whether nothing is left to do here, and the other switches have had their time. */
    boolean isOver(long now) {
        return retired.isEmpty() && now >= othersDoneAt;
    }
}
