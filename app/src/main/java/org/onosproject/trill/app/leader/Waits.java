package org.onosproject.trill.app.leader;

import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.app.cluster.ImmutableWaitResult;
import org.onosproject.trill.app.cluster.WaitResult;

/**
 * The calls that wait for switches. They take no place among the queries. The event loop looks at
 * them when a switch has confirmed something, and at only so many in one turn.
 */
final class Waits {
    /** So many calls may wait. A further one is answered at once. */
    static final int MAX_HELD = 4096;

    /** The work of one turn, in endpoints. */
    private static final int BUDGET = 500;

    /** A wait can also end with no word from a switch, as when a timer ends and no gate moves. */
    private static final long INTERVAL = 250;

    /** What a call waits for. */
    interface Condition {
        /** Gives the answer if the wait has settled, or if it must. */
        Optional<WaitResult> check(Turn turn, boolean mustAnswer);
    }

    /** What the conditions of one turn share. */
    static final class Turn {
        final LeaderStateView state;
        final TenantViews tenants;
        private int work;

        private Turn(LeaderStateView state) {
            this.state = state;
            tenants = new TenantViews(state);
        }

        void spend(int endpoints) {
            work += endpoints;
        }
    }

    private final LeaderStateView state;
    private final Queue<Wait> arriving = new LinkedBlockingQueue<>(2 * MAX_HELD);

    /** Those that have not been looked at yet. */
    private final Queue<Wait> fresh = new ArrayDeque<>();

    /** A wait goes to the back when it has been looked at. */
    private final Queue<Wait> held = new ArrayDeque<>();

    /** How many at the front of the held waits have yet to see the latest confirmation. */
    private int due;

    private long confirmations;
    private long version;
    private long nextRound;

    Waits(LeaderStateView state) {
        this.state = state;
    }

    /** Any thread may call it. The future completes on the event loop. */
    CompletableFuture<WaitResult> add(long millis, Condition condition) {
        Wait wait = new Wait(state.now() + millis, condition);
        if (!arriving.offer(wait)) {
            throw new UnavailableException("the leader is overloaded");
        }
        return wait.result;
    }

    /** Call it before a turn takes its events, so that each wait sees those that came before it. */
    void admit() {
        while (fresh.size() < MAX_HELD && !arriving.isEmpty()) {
            fresh.add(arriving.remove());
        }
    }

    /** Whether another turn has something to do. */
    boolean areDue() {
        return due > 0 || !fresh.isEmpty() || !arriving.isEmpty();
    }

    /** Call it when the events so far have had their effects. */
    void check() {
        long confirmed = state.campus.confirmations().count();
        if (confirmed != confirmations || state.version() != version || state.now() >= nextRound) {
            confirmations = confirmed;
            version = state.version();
            nextRound = state.now() + INTERVAL;
            due = held.size();
        }
        if (due == 0 && fresh.isEmpty()) {
            return;
        }
        Turn turn = new Turn(state);
        while (turn.work < BUDGET && (due > 0 || !fresh.isEmpty())) {
            if (!fresh.isEmpty()) {
                check(fresh.remove(), turn);
            }
            if (due > 0) {
                due--;
                check(held.remove(), turn);
            }
        }
    }

    private void check(Wait wait, Turn turn) {
        turn.spend(1);
        boolean late = state.now() >= wait.deadline;
        boolean overloaded = !late && held.size() >= MAX_HELD;
        WaitResult result;
        try {
            result = wait.condition.check(turn, late || overloaded).orElse(null);
        } catch (RuntimeException e) {
            wait.result.completeExceptionally(e);
            return;
        }
        if (result == null) {
            held.add(wait);
        } else if (overloaded && result.outcome() == WaitResult.Outcome.PENDING) {
            wait.result.complete(
                    ImmutableWaitResult.copyOf(result).withOutcome(WaitResult.Outcome.OVERLOADED));
        } else {
            wait.result.complete(result);
        }
    }

    private static final class Wait {
        final CompletableFuture<WaitResult> result = new CompletableFuture<>();
        final long deadline;
        final Condition condition;

        Wait(long deadline, Condition condition) {
            this.deadline = deadline;
            this.condition = condition;
        }
    }
}
