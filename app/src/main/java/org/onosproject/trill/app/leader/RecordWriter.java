package org.onosproject.trill.app.leader;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/** Stores records in order, away from the event loop. Batches that wait are merged. */
final class RecordWriter implements AutoCloseable {
    private final Consumer<Map<String, Optional<String>>> log;
    private final Consumer<Throwable> onFailure;
    private final TaskQueue queue;
    private Map<String, Optional<String>> waiting = new HashMap<>();
    private CompletableFuture<Void> stored = completedFuture(null);

    /**
     * The log must refuse every write after one that has failed. The listener hears of a failure
     * before {@link #last} shows it.
     */
    RecordWriter(
            Threads threads,
            Consumer<Map<String, Optional<String>>> log,
            Consumer<Throwable> onFailure) {
        queue = threads.queue(Threads.Pool.IO);
        this.log = log;
        this.onFailure = onFailure;
    }

    synchronized void store(Map<String, Optional<String>> records) {
        if (waiting.isEmpty() && !records.isEmpty()) {
            stored = CompletableFuture.runAsync(this::write, queue);
        }
        waiting.putAll(records);
    }

    /**
     * Completes when all that was given so far is stored under this term, and fails if it never
     * will be.
     */
    synchronized CompletableFuture<Void> last() {
        return stored;
    }

    private synchronized Map<String, Optional<String>> take() {
        Map<String, Optional<String>> taken = waiting;
        waiting = new HashMap<>();
        return taken;
    }

    private void write() {
        try {
            log.accept(take());
        } catch (RuntimeException | Error e) {
            onFailure.accept(e);
            throw e;
        }
    }

    @Override
    public void close() {
        queue.close();
    }
}
