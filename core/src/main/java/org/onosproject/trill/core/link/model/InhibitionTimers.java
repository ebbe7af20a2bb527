package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;

/** The inhibition timers of one port (section 3 of the Appointed Forwarders draft). */
public final class InhibitionTimers {
    /** One timer, or the VLAN timers that were last set together. */
    private static final class Running {
        private final ForwarderView.Timer timer;
        private final VlanSet vlans;
        private final long until;
        private final String cause;

        Running(ForwarderView.Timer timer, VlanSet vlans, long until, String cause) {
            this.timer = timer;
            this.vlans = vlans;
            this.until = until;
            this.cause = cause;
        }

        Running without(VlanSet others) {
            return new Running(timer, vlans.minus(others), until, cause);
        }
    }

    private final LongSupplier clock;

    /** No two of the same kind share a VLAN, so there are at most 4,096. */
    private final List<Running> running = new ArrayList<>();

    private long nextExpiry = Long.MAX_VALUE;

    InhibitionTimers(LongSupplier clock) {
        this.clock = clock;
    }

    /** Sets the DRB or root change timer, which covers every VLAN. */
    public void set(ForwarderView.Timer timer, long duration, String cause) {
        clear(timer);
        extend(timer, VlanSet.ALL, duration, cause);
    }

    public void clear() {
        running.clear();
    }

    public void clear(ForwarderView.Timer timer) {
        running.removeIf(each -> each.timer == timer);
    }

    /**
     * Sets the timer of each VLAN to the larger of its value and the duration.
     *
     * @return whether one of them had expired
     */
    public boolean extend(ForwarderView.Timer timer, VlanSet vlans, long duration, String cause) {
        if (duration <= 0 || vlans.isEmpty()) {
            return false;
        }
        Running added = new Running(timer, vlans, clock.getAsLong() + duration, cause);
        VlanSet expired = vlans;
        for (int i = 0; i < running.size(); i++) {
            Running old = running.get(i);
            if (old.timer == timer && old.vlans.intersects(vlans)) {
                expired = expired.minus(old.vlans);
                if (old.until > added.until) {
                    added = added.without(old.vlans);
                } else {
                    running.set(i, old.without(vlans));
                }
            }
        }
        running.add(added);
        running.removeIf(each -> each.vlans.isEmpty());
        nextExpiry = Math.min(nextExpiry, added.until);
        return !expired.isEmpty();
    }

    /**
     * Merges in another port's timers of the given kinds (rule 7). Each port keeps its own copy
     * (rule 8).
     */
    public void mergeFrom(InhibitionTimers other, Set<ForwarderView.Timer> kinds) {
        long time = other.clock.getAsLong();
        for (Running each : List.copyOf(other.running)) {
            if (kinds.contains(each.timer)) {
                extend(each.timer, each.vlans, each.until - time, each.cause);
            }
        }
    }

    /** Replaces these timers with copies of another port's. */
    public void copyFrom(InhibitionTimers other) {
        running.clear();
        mergeFrom(other, EnumSet.allOf(ForwarderView.Timer.class));
    }

    /** Removes the timers that have run out. Returns true if there were any. */
    public boolean expire() {
        long time = clock.getAsLong();
        if (time < nextExpiry) {
            return false;
        }
        boolean any = running.removeIf(each -> each.until <= time);
        nextExpiry = running.stream().mapToLong(each -> each.until).min().orElse(Long.MAX_VALUE);
        return any;
    }

    /** Shortens the timers of one kind that have more than this time left. */
    public void limit(ForwarderView.Timer timer, long duration) {
        long latest = clock.getAsLong() + duration;
        running.replaceAll(
                each ->
                        each.timer == timer && each.until > latest
                                ? new Running(timer, each.vlans, latest, each.cause)
                                : each);
        nextExpiry = Math.min(nextExpiry, latest);
    }

    /** The VLANs for which any timer runs. */
    public VlanSet vlans() {
        return running.stream().map(each -> each.vlans).reduce(VlanSet.NONE, VlanSet::union);
    }

    public boolean isRunning(ForwarderView.Timer timer) {
        return running.stream().anyMatch(each -> each.timer == timer);
    }

    /** The VLANs that the timers block, with the longest timer first. */
    public List<BlockReason> blockReasons() {
        long time = clock.getAsLong();
        return running.stream()
                .sorted(comparingLong(each -> -each.until))
                .map(
                        each ->
                                BlockReason.inhibited(
                                        each.vlans,
                                        each.timer,
                                        Math.max(0, each.until - time),
                                        each.cause))
                .collect(toImmutableList());
    }
}
