package org.onosproject.trill.core.campus;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PlanUpdate;

/**
 * Knows which entries of its plan each connected switch has yet to confirm, and when it confirmed
 * the others. It forgets an entry one settle time after its confirmation. Stations and groups do
 * not count, because a tenant can keep a switch learning for ever.
 */
final class UnconfirmedEntries {
    /** The time at which something has settled that is not confirmed yet. */
    static final long NOT_YET = Long.MAX_VALUE;

    private final Context context;
    private final RBridges rbridges;
    private final Map<DeviceId, OfSwitch> switches = new LinkedHashMap<>();
    private long confirmations;

    UnconfirmedEntries(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
    }

    void sent(PlanUpdate update) {
        DeviceId device = update.device();
        if (update.complete() && rbridges.isConnected(device)) {
            switches.put(device, new OfSwitch(update.revision()));
            return;
        }
        OfSwitch state = switches.get(device);
        if (state != null) {
            update.put().forEach(entry -> state.note(entry.key(), update.revision()));
            update.removed().forEach(key -> state.note(key, update.revision()));
        }
    }

    void confirmed(DeviceId device, long revision) {
        OfSwitch state = switches.get(device);
        if (state != null && revision > state.confirmed) {
            confirmations += state.confirmed < state.required ? 1 : 0;
            state.confirmed = revision;
            state.confirmedAt.put(revision, context.now());
        }
    }

    void disconnected(DeviceId device) {
        switches.remove(device);
    }

    void tick() {
        switches.values().forEach(state -> state.forgetUpTo(context.now() - settleTime()));
    }

    boolean isEmpty() {
        return switches.values().stream().allMatch(state -> state.confirmed >= state.required);
    }

    /** Rises with each confirmation of an entry that counts. */
    long confirmations() {
        return confirmations;
    }

    /** The switches with single entries that are unconfirmed or have not settled. */
    Set<DeviceId> unsettled() {
        return ImmutableSet.copyOf(
                Maps.filterValues(switches, state -> !requireNonNull(state).revisions.isEmpty())
                        .keySet());
    }

    /**
     * When frames follow the latest change of an entry. The key of a label's flood also stands for
     * its aggregations.
     */
    long settledAt(DeviceId device, PlanKey key) {
        OfSwitch state = switches.get(device);
        return state == null
                ? NOT_YET
                : settledAt(device, state.revisions.getOrDefault(key, state.complete));
    }

    /** When frames follow a revision of the switch's plan. */
    long settledAt(DeviceId device, long revision) {
        OfSwitch state = switches.get(device);
        if (state == null || revision > state.confirmed) {
            return NOT_YET;
        }
        return revision <= state.settled
                ? 0
                : requireNonNull(state.confirmedAt.ceilingEntry(revision)).getValue()
                        + settleTime();
    }

    private long settleTime() {
        return context.config().settleTime().toMillis();
    }

    /** One switch, since it was last sent its whole plan. */
    private static final class OfSwitch {
        /** The revision that last changed each entry, in the order of the revisions. */
        final Map<PlanKey, Long> revisions = new LinkedHashMap<>();

        final NavigableMap<Long, Long> confirmedAt = new TreeMap<>();
        final long complete;
        long required;
        long confirmed = -1;
        long settled = -1;

        OfSwitch(long complete) {
            this.complete = complete;
            required = complete;
        }

        void note(PlanKey given, long revision) {
            if (!given.isLearned()) {
                PlanKey key =
                        given.kind() == PlanKey.Kind.AGGREGATION
                                ? PlanKey.flood(Label.ofCode((int) given.major()), Optional.empty())
                                : given;
                revisions.remove(key);
                revisions.put(key, revision);
                required = revision;
            }
        }

        void forgetUpTo(long time) {
            while (!confirmedAt.isEmpty() && confirmedAt.firstEntry().getValue() <= time) {
                settled = confirmedAt.pollFirstEntry().getKey();
            }
            Iterator<Long> oldest = revisions.values().iterator();
            while (oldest.hasNext() && oldest.next() <= settled) {
                oldest.remove();
            }
        }
    }
}
