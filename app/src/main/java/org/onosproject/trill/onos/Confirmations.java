package org.onosproject.trill.onos;

import java.time.Duration;
import java.util.Map;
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

    private final Supplier<Progress> leader;
    private final Threads thread = new Threads("confirm", 1);
    private final Map<CompletableFuture<Confirmation>, Long> waiting = new ConcurrentHashMap<>();
    private volatile Confirmation latest = unconfirmed("the leader has not answered");

    Confirmations(Supplier<Progress> leader) {
        this.leader = leader;
    }

    void start() {
        thread.repeat(INTERVAL, this::poll);
    }

    CompletableFuture<Confirmation> when(long version, Duration timeout) {
        CompletableFuture<Confirmation> done = new CompletableFuture<>();
        waiting.put(done, version);
        return done.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .exceptionally(late -> latest);
    }

    private void poll() {
        waiting.keySet().removeIf(CompletableFuture::isDone);
        if (waiting.isEmpty()) {
            latest = unconfirmed("the leader has not answered");
            return;
        }
        Progress progress = leader.get();
        Confirmation confirmation = progress.confirmation();
        latest =
                confirmation.confirmed()
                        ? unconfirmed("the leader has only version " + progress.version())
                        : confirmation;
        waiting.forEach(
                (done, version) -> {
                    if (confirmation.confirmed() && progress.version() >= version) {
                        done.complete(confirmation);
                    }
                });
    }

    private static Confirmation unconfirmed(String reason) {
        return ImmutableConfirmation.builder().confirmed(false).addWaitingFor(reason).build();
    }

    @Override
    public void close() {
        thread.close();
        waiting.keySet().forEach(done -> done.complete(unconfirmed("the application has stopped")));
    }
}
