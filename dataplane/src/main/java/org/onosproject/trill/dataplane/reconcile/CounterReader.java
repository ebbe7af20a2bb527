package org.onosproject.trill.dataplane.reconcile;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.core.plan.ImmutableReading;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.core.plan.Tally;

/** Follows the counters of one switch's rules, from ONOS's polls and until each rule's removal. */
public final class CounterReader {
    /** Open vSwitch gives a removed rule's last count only when its cache has followed. */
    private static final long LAST_COUNT_WITHIN = 4000;

    /** A rule's age comes in whole seconds. */
    private static final long SECOND = 1000;

    private final FlowReconciler flows;
    private final Worker worker;

    /** The rules that have just been removed, by cookie. */
    private final ListMultimap<Long, Removed> removed = ArrayListMultimap.create();

    CounterReader(FlowReconciler flows, Worker worker) {
        this.flows = flows;
        this.worker = worker;
    }

    /** Takes a rule as ONOS's flow store lists it. */
    void polled(RuleState slot, FlowEntry entry) {
        long life = entry.life(TimeUnit.MILLISECONDS);
        // ONOS shows no frames for a rule that it has sent again, until its next poll. And a poll
        // that a removal has overtaken shows those of the rule that was here before.
        if (entry.state() != FlowEntry.FlowEntryState.ADDED || isOlder(life, slot)) {
            return;
        }
        long frames = entry.packets();
        RuleCounter counter = slot.counter;
        if (counter == null && frames > 0) {
            counter = new RuleCounter();
            slot.counter = counter;
        }
        long polledAt = entry.lastSeen();
        if (counter != null && (polledAt != slot.polledAt || frames != counter.frames)) {
            long first = slot.madeAt == 0 ? 0 : life + SECOND;
            // Two polls close together, or one that ONOS is still storing, would give a wild rate.
            long interval = slot.polledAt == 0 ? first : polledAt - slot.polledAt;
            counter.advance(frames, entry.bytes(), interval < SECOND ? counter.interval : interval);
        }
        slot.polledAt = polledAt;
    }

    /** The switch's clock may run a little faster than ours. */
    private boolean isOlder(long life, RuleState slot) {
        return life - life / 100 - SECOND > age(slot);
    }

    private long age(RuleState slot) {
        return slot.madeAt == 0 ? Long.MAX_VALUE : worker.now() - slot.madeAt;
    }

    /** The slot's rule is on its way out of the switch, and its counter with it. */
    void removing(RuleState slot, FlowRule rule) {
        Tally tally = slot.tally;
        if (tally != null) {
            removed.put(
                    rule.id().value(),
                    new Removed(reading(slot, rule, tally).build(), worker.now()));
        }
        slot.counter = null;
        slot.polledAt = 0;
    }

    /** The switch says what a rule had counted when it went. */
    void lastCount(long cookie, long frames, long bytes) {
        List<Removed> rules = removed.get(cookie);
        // Cookies are hashes, so two rules may share one.
        if (rules.size() == 1) {
            rules.get(0).reading = rules.get(0).reading.withFrames(frames).withBytes(bytes);
        }
    }

    /**
     * The last readings of removed rules, and then those of the rules that have matched frames.
     *
     * @param all whether to repeat those that have not changed since the last call
     */
    public List<Reading> read(boolean all) {
        List<Reading> readings = new ArrayList<>();
        Set<Long> awaited = new HashSet<>();
        for (Iterator<Removed> each = removed.values().iterator(); each.hasNext(); ) {
            Removed rule = each.next();
            boolean due = worker.now() - rule.at >= LAST_COUNT_WITHIN;
            if (due) {
                each.remove();
            } else {
                awaited.add(rule.reading.key());
            }
            if (rule.reading.frames() > 0) {
                readings.add(rule.reading.withFrameRate(0).withByteRate(0).withLast(due));
            }
        }
        for (RuleState slot : flows.slots()) {
            RuleCounter counter = slot.counter;
            if (counter != null
                    && slot.tally != null
                    && slot.sent != null
                    && (all || counter.changed)) {
                Reading reading = reading(slot, slot.sent, slot.tally).build();
                if (!awaited.contains(reading.key())) {
                    counter.changed = false;
                    readings.add(reading);
                }
            }
        }
        return readings;
    }

    private ImmutableReading.Builder reading(RuleState slot, FlowRule rule, Tally tally) {
        RuleCounter counter = slot.counter == null ? new RuleCounter() : slot.counter;
        return ImmutableReading.builder()
                .key(key(rule, tally))
                .tally(tally)
                .frames(counter.frames)
                .bytes(counter.bytes)
                .interval(counter.interval)
                .frameRate(counter.frameRate)
                .byteRate(counter.byteRate)
                .age(age(slot));
    }

    /**
     * A cookie's 32 bits of hash collide among a large switch's rules, so the key adds what else
     * stays the same when the rule is replaced.
     */
    private static long key(FlowRule rule, Tally tally) {
        PortNumber port = tally.port();
        return Hashing.murmur3_128()
                .newHasher()
                .putInt((int) rule.id().value())
                .putLong(port == null ? requireNonNull(tally.label()).code() : port.toLong())
                .putInt(tally.vlan())
                .hash()
                .asLong();
    }

    private static final class Removed {
        final long at;
        ImmutableReading reading;

        Removed(ImmutableReading reading, long at) {
            this.reading = reading;
            this.at = at;
        }
    }
}
