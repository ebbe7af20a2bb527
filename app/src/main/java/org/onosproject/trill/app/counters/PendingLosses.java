package org.onosproject.trill.app.counters;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.core.plan.Tally;

/** The losses that wait for the leader to explain them. Those of one kind are added together. */
final class PendingLosses {
    /** Past this many, losses are kept for their port alone. */
    static final int MAX_KINDS = 65_536;

    /** A rate of drops holds until the next poll is this many milliseconds overdue. */
    private static final long RATE_GRACE = 3000;

    private final Map<List<?>, Loss> losses = new LinkedHashMap<>();

    /**
     * Adds frames that a poll has found.
     *
     * @param interval the milliseconds in which they were dropped at that rate
     */
    void add(
            Endpoint at,
            @Nullable DropReason reason,
            long frames,
            double rate,
            long interval,
            long now) {
        boolean room = losses.size() < MAX_KINDS || losses.containsKey(Arrays.asList(at, reason));
        Endpoint kept =
                room
                        ? at
                        : Endpoint.of(
                                at.port(), reason == null ? Tally.SAMPLED_VLAN : VlanSet.NO_VLAN);
        Loss loss =
                losses.computeIfAbsent(
                        Arrays.asList(kept, reason), absent -> new Loss(kept, reason));
        loss.frames += frames;
        loss.rate = loss.foundAt == now ? loss.rate + rate : rate;
        loss.foundAt = now;
        loss.rateUntil = now + interval + RATE_GRACE;
    }

    /** The places of the oldest few. */
    List<Endpoint> first(int most) {
        return losses.values().stream()
                .map(loss -> loss.at)
                .distinct()
                .limit(most)
                .collect(toImmutableList());
    }

    List<Loss> take(Set<Endpoint> places) {
        List<Loss> taken =
                losses.values().stream()
                        .filter(loss -> places.contains(loss.at))
                        .collect(toImmutableList());
        taken.forEach(loss -> losses.remove(Arrays.asList(loss.at, loss.reason)));
        return taken;
    }
}
