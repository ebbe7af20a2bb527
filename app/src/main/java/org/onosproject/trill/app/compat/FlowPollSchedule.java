package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;

/**
 * Decides when the flow polls that ONOS asks for may go to the switches. ONOS asks every 5 s, and
 * waits only for the last poll's answer, not for its own work on that answer. Where that work takes
 * longer, the polls overlap, each with several copies of every rule, until the heap is full.
 *
 * <p>So a switch has one poll at a time, and then a rest that grows with its rules and with the
 * time that the poll took.
 *
 * <p>Each switch also has rules for every other, so a campus's rules grow with the square of its
 * switches. A node with more rules than it may read in 5 s therefore lets its switches take turns.
 * A switch that shows signs of a loss does not wait for its turn. Any thread may call this class.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowPollSchedule {
    /** A switch rests for this many times as long as its last poll took. */
    private static final int REST_FACTOR = 4;

    /** It also rests for a millisecond for every so many rules. */
    private static final int RULES_PER_MILLISECOND = 2;

    /** No poll starts while those under way on this node have so many rules. */
    private static final int MAX_RULES_UNDER_WAY = 50_000;

    /** A poll is lost after so long without a sign of it, and a millisecond more for each rule. */
    private static final long LOST_AFTER = 10_000;

    /** ONOS sends each rule again that it has written while the switch was answering. */
    private static final long AFTER_BULK_WRITE = 2000;

    /** Other applications get their poll after so long, although a reader has not asked for it. */
    private static final long MAX_WAIT_FOR_READER = 60_000;

    /** The switches take turns at this pace, unless a round would then be too long. */
    private static final int NODE_RULES_PER_MILLISECOND = 5;

    /** A shorter round is no slower than ONOS's own requests. */
    private static final long MIN_ROUND = 5000;

    private static final long MAX_ROUND = 60_000;

    /** Only its counter shows that a station is active, so it is read this often in its age. */
    private static final int ROUNDS_PER_STATION_AGE = 4;

    /** A switch with more rules has a long rest of its own, and must not hold the others up. */
    private static final int MAX_RULES_PER_TURN = 10_000;

    /** Turns that were missed for so long are made up, as they are given out once a second. */
    private static final long TURN_CREDIT = 1500;

    /** For so long after a write, ONOS's store may still change with the switch's answers. */
    private static final long WRITE_SETTLES = 5000;

    /** A switch that is being written has its rules listed only this often in a round. */
    private static final int LISTINGS_PER_ROUND = 3;

    private final LongSupplier clock;
    private final LongSupplier stationAge;
    private final Map<DeviceId, Polls> switches = new HashMap<>();
    private long round;
    private long nextTurn = Long.MIN_VALUE;

    /** Both give milliseconds. */
    public FlowPollSchedule(LongSupplier clock, LongSupplier stationAge) {
        this.clock = clock;
        this.stationAge = stationAge;
    }

    /** Keeps the switch's polls for a new session, until that has read the switch. */
    public synchronized Reader newReader(DeviceId device) {
        Polls polls = of(device);
        Reader reader = new Reader(polls);
        polls.reader = reader;
        return reader;
    }

    /** ONOS wants a poll. Requests that wait count as one. */
    synchronized void requested(DeviceId device) {
        Polls polls = of(device);
        polls.requestedAt =
                polls.requestedAt.isPresent()
                        ? polls.requestedAt
                        : OptionalLong.of(clock.getAsLong());
    }

    synchronized void bulkWritten(DeviceId device) {
        Polls polls = of(device);
        polls.notBefore = Math.max(polls.notBefore, clock.getAsLong() + AFTER_BULK_WRITE);
    }

    /** ONOS has sent the switch changes of its rules, of which so many add one. */
    synchronized void written(DeviceId device, int added) {
        Polls polls = of(device);
        polls.added = Math.min(polls.added + added, MAX_RULES_PER_TURN);
        polls.settledAt = clock.getAsLong() + WRITE_SETTLES;
    }

    /** The switch may have lost rules, which only a poll would show. */
    synchronized void suspect(DeviceId device) {
        of(device).suspect = true;
    }

    /** The switches whose polls are to be sent now, which from now on are under way. */
    synchronized List<DeviceId> start() {
        long now = clock.getAsLong();
        switches.values().forEach(polls -> polls.endIfLost(now));
        int underWay =
                switches.values().stream()
                        .filter(polls -> polls.underWay)
                        .mapToInt(Polls::size)
                        .sum();
        List<Polls> due =
                switches.values().stream()
                        .filter(polls -> polls.isDue(now))
                        .sorted(comparingLong(polls -> polls.requestedAt.getAsLong()))
                        .collect(toImmutableList());
        List<DeviceId> started = new ArrayList<>();
        long allTurns = switches.values().stream().mapToLong(Polls::turn).sum();
        long longest = Math.min(MAX_ROUND, stationAge.getAsLong() / ROUNDS_PER_STATION_AGE);
        round = Math.min(allTurns / NODE_RULES_PER_MILLISECOND, longest);
        for (Polls polls : due) {
            boolean needsTurn = takingTurns() && polls.reader == null && !polls.suspect;
            if (needsTurn && now < polls.settledAt && now - polls.startedAt < longest) {
                // ONOS would send each rule again that the answer has just missed.
                continue;
            }
            if (polls.reader != null
                    || (underWay < MAX_RULES_UNDER_WAY && !(needsTurn && now < nextTurn))) {
                if (needsTurn) {
                    nextTurn =
                            Math.max(nextTurn, now - TURN_CREDIT) + round * polls.turn() / allTurns;
                }
                polls.requestedAt = OptionalLong.empty();
                polls.begin(now);
                underWay += polls.size();
                started.add(polls.device);
            }
        }
        return started;
    }

    /** Notes a poll that was sent without this class, and gives whether it is the only one. */
    synchronized boolean found(DeviceId device) {
        Polls polls = of(device);
        if (polls.underWay) {
            return false;
        }
        polls.begin(clock.getAsLong());
        return true;
    }

    /** A part of the answer has come. */
    synchronized void received(DeviceId device, int rules, boolean isLast) {
        Polls polls = of(device);
        if (polls.underWay) {
            polls.lastSign = clock.getAsLong();
            polls.answering = true;
            polls.answered = isLast;
            polls.received += rules;
        }
    }

    /** ONOS has worked through the answer. */
    synchronized void finished(DeviceId device) {
        of(device).end(clock.getAsLong());
    }

    /** No more of the answer will come. One that is complete is still being worked through. */
    synchronized void interrupted(DeviceId device) {
        Polls polls = of(device);
        polls.underWay &= polls.answered;
    }

    /** Forgets the switches that have left, once their polls have ended. */
    synchronized void retain(Set<DeviceId> connected) {
        switches.values()
                .removeIf(
                        polls ->
                                !connected.contains(polls.device)
                                        && !(polls.underWay && polls.answered));
    }

    synchronized boolean knows(DeviceId device) {
        return switches.containsKey(device);
    }

    private boolean takingTurns() {
        return round > MIN_ROUND;
    }

    private Polls of(DeviceId device) {
        return switches.computeIfAbsent(device, Polls::new);
    }

    /**
     * A session's view of its switch's polls. An earlier poll would tell the session nothing and
     * only delay it, so while the session reads, a poll goes only when the session is ready for it.
     */
    public final class Reader {
        private final Polls polls;
        private final long opened = clock.getAsLong();
        private final long busyBefore;

        private Reader(Polls polls) {
            this.polls = polls;
            busyBefore = polls.busy;
            polls.readerCalls = 0;
        }

        /** The session wants a poll. */
        public void ready() {
            synchronized (FlowPollSchedule.this) {
                polls.readerCalls++;
            }
        }

        /** The session has read the switch. */
        @SuppressWarnings("ReferenceEquality") // A later session may have taken this one's place.
        public void done() {
            synchronized (FlowPollSchedule.this) {
                polls.reader = polls.reader == this ? null : polls.reader;
            }
        }

        public boolean isPolling() {
            synchronized (FlowPollSchedule.this) {
                return polls.underWay;
            }
        }

        /**
         * Whether the switch waits for its turn, and has had no poll since that time, nor a write
         * that cannot wait for a later listing.
         */
        public boolean isUnchangedSince(long time) {
            synchronized (FlowPollSchedule.this) {
                long age = clock.getAsLong() - time;
                return takingTurns()
                        && polls.endedAt < time
                        && age < (polls.settledAt < time ? MAX_ROUND : round / LISTINGS_PER_ROUND);
            }
        }

        /** How long the last poll took, or the present one has taken if that is longer. */
        public long duration() {
            synchronized (FlowPollSchedule.this) {
                return Math.max(
                        polls.took, polls.underWay ? clock.getAsLong() - polls.startedAt : 0);
            }
        }

        /** The time that polls which the switch has answered have taken during the session. */
        public long busy() {
            synchronized (FlowPollSchedule.this) {
                return polls.busy
                        - busyBefore
                        + (polls.underWay && polls.answering
                                ? clock.getAsLong() - polls.startedAt
                                : 0);
            }
        }
    }

    private static final class Polls {
        final DeviceId device;
        OptionalLong requestedAt = OptionalLong.empty();
        @Nullable Reader reader;
        int readerCalls;
        boolean underWay;
        boolean answering;
        boolean answered;
        boolean suspect;

        /** The rules that have been sent since the last poll began. */
        int added;

        /** When the last write is over, with all that follows from it. */
        long settledAt;

        long endedAt;

        /** The rules of the present poll so far, and those of the last. */
        int received;

        int rules;
        long startedAt;
        long lastSign;
        long took;
        long busy;
        long notBefore;

        Polls(DeviceId device) {
            this.device = device;
        }

        int size() {
            return Math.max(received, rules);
        }

        int turn() {
            return Math.min(size() + added, MAX_RULES_PER_TURN);
        }

        boolean isDue(long now) {
            if (underWay || requestedAt.isEmpty()) {
                return false;
            }
            if (reader == null) {
                return now >= notBefore;
            }
            // The reader's first call after a poll may follow a look that it took during the poll.
            return readerCalls > 1
                    || now >= Math.max(reader.opened, notBefore) + MAX_WAIT_FOR_READER;
        }

        void begin(long now) {
            underWay = true;
            suspect = false;
            rules = Math.max(rules, turn());
            added = 0;
            answering = false;
            answered = false;
            received = 0;
            startedAt = now;
            lastSign = now;
        }

        /** ONOS gives no sign when it drops an answer, or fails in its work on one. */
        void endIfLost(long now) {
            if (underWay && now - lastSign >= LOST_AFTER + size()) {
                if (answering) {
                    end(now);
                } else {
                    underWay = false;
                }
            }
        }

        void end(long now) {
            if (underWay) {
                underWay = false;
                readerCalls = 0;
                rules = received;
                endedAt = now;
                took = now - startedAt;
                busy += took;
                notBefore =
                        Math.max(
                                notBefore,
                                now + Math.max(REST_FACTOR * took, rules / RULES_PER_MILLISECOND));
            }
        }
    }
}
