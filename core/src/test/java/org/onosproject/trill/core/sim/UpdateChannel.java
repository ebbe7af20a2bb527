package org.onosproject.trill.core.sim;

import java.util.Map;
import java.util.function.ToLongFunction;
import org.onosproject.trill.core.plan.PlanUpdate;

/** Carries plan updates to the simulated switches, and their confirmations back. */
public final class UpdateChannel {
    /** How long a switch takes to apply an update. */
    public ToLongFunction<SimSwitch> updateDelay = each -> 5;

    /** How long its confirmation then takes. A negative time loses it. */
    public ToLongFunction<SimSwitch> confirmDelay = each -> 2;

    /** Runs whenever a switch has changed its rules. */
    public Runnable afterUpdate = () -> {};

    /**
     * Confirms each update when it is sent, not when it is applied. The design avoids this fault.
     */
    public boolean confirmWhenSent;

    private final Network network;
    private final Scheduler scheduler;

    UpdateChannel(Network network, Scheduler scheduler) {
        this.network = network;
        this.scheduler = scheduler;
    }

    void send(SimSwitch target, PlanUpdate update) {
        if (target != null && target.connected) {
            target.pending.add(Map.entry(scheduler.now(), update));
            if (confirmWhenSent) {
                confirm(target, update.revision(), 0);
            }
            startNext(target);
        }
    }

    /** Lets a switch start on its pending updates, if it is free to. */
    void startNext(SimSwitch each) {
        if (!each.busy && !each.frozen && !each.pending.isEmpty()) {
            each.busy = true;
            scheduler.later(each, updateDelay.applyAsLong(each), () -> applyPending(each));
        }
    }

    private void applyPending(SimSwitch each) {
        long revision = each.pending.getLast().getValue().revision();
        while (!each.pending.isEmpty()) {
            Map.Entry<Long, PlanUpdate> next = each.pending.remove();
            each.apply(next.getValue(), next.getKey());
            afterUpdate.run();
        }
        each.busy = false;
        long delay = confirmDelay.applyAsLong(each);
        if (delay >= 0) {
            confirm(each, revision, delay);
        }
    }

    private void confirm(SimSwitch each, long revision, long delay) {
        scheduler.later(
                each,
                delay,
                () -> network.campus().confirmed(each.device, revision, scheduler.now()));
    }
}
