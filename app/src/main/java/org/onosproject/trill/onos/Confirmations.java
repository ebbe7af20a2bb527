package org.onosproject.trill.onos;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ImmutableConfirmation;
import org.onosproject.trill.onos.base.Threads;
import org.onosproject.trill.onos.leader.Progress;

/** Waits for versions of the configuration, with one question to the leader for all who wait. */
final class Confirmations implements AutoCloseable {
    private static final long INTERVAL = 20;

    /** How much longer the last answer of the leader may take. */
    private static final long GRACE = 3000;

    private final Supplier<Progress> leader;
    private final Threads thread = new Threads("confirm", 1);
    private final Set<Waiter> waiting = ConcurrentHashMap.newKeySet();

    Confirmations(Supplier<Progress> leader) {
        this.leader = leader;
    }

    void start() {
        thread.repeat(INTERVAL, this::poll);
    }

    /** The leader is asked at least once, however short the time. */
    CompletableFuture<Confirmation> when(long version, Duration timeout) {
        Waiter waiter = new Waiter(version, Threads.now() + timeout.toMillis());
        waiting.add(waiter);
        return waiter.done.completeOnTimeout(
                unconfirmed("the leader has not answered"),
                timeout.toMillis() + GRACE,
                TimeUnit.MILLISECONDS);
    }

    private void poll() {
        waiting.removeIf(waiter -> waiter.done.isDone());
        List<Waiter> asking = List.copyOf(waiting);
        if (asking.isEmpty()) {
            return;
        }
        Progress progress = leader.get();
        for (Waiter waiter : asking) {
            Confirmation answer =
                    progress.version() >= waiter.version
                            ? progress.confirmation()
                            : unconfirmed("the leader has only version " + progress.version());
            if (answer.confirmed() || Threads.now() >= waiter.deadline) {
                waiter.done.complete(answer);
            }
        }
    }

    private static Confirmation unconfirmed(String reason) {
        return ImmutableConfirmation.builder().confirmed(false).addWaitingFor(reason).build();
    }

    @Override
    public void close() {
        thread.close();
        waiting.forEach(waiter -> waiter.done.complete(unconfirmed("the application has stopped")));
    }

    private static final class Waiter {
        final CompletableFuture<Confirmation> done = new CompletableFuture<>();
        final long version;
        final long deadline;

        Waiter(long version, long deadline) {
            this.version = version;
            this.deadline = deadline;
        }
    }
}
