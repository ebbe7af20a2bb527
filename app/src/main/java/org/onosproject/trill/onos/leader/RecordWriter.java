package org.onosproject.trill.onos.leader;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.onos.base.Threads;

/** Stores records in order, on a thread of its own. Batches that wait are merged. */
final class RecordWriter implements AutoCloseable {
    private final Consumer<Map<String, Optional<String>>> log;
    private final Consumer<RuntimeException> onFailure;
    private final Threads thread;
    private Map<String, Optional<String>> waiting = new HashMap<>();
    private CompletableFuture<Boolean> stored = CompletableFuture.completedFuture(true);
    private volatile boolean failed;

    RecordWriter(
            String name,
            Consumer<Map<String, Optional<String>>> log,
            Consumer<RuntimeException> onFailure) {
        thread = new Threads(name, 1);
        this.log = log;
        this.onFailure = onFailure;
    }

    synchronized void store(Map<String, Optional<String>> records) {
        if (waiting.isEmpty() && !records.isEmpty()) {
            CompletableFuture<Boolean> done = new CompletableFuture<>();
            stored = done;
            thread.execute(() -> done.complete(write()));
        }
        waiting.putAll(records);
    }

    /**
     * Blocks until all that was given is stored under this term, and throws if it never will be.
     */
    void await() throws InterruptedException {
        try {
            if (!last().get()) {
                throw new UnavailableException("the records could not be stored");
            }
        } catch (ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Completes when all that was given so far has been tried, with whether it is stored. */
    synchronized CompletableFuture<Boolean> last() {
        return stored;
    }

    private synchronized Map<String, Optional<String>> take() {
        Map<String, Optional<String>> taken = waiting;
        waiting = new HashMap<>();
        return taken;
    }

    private boolean write() {
        try {
            Map<String, Optional<String>> records = take();
            if (!failed) {
                log.accept(records);
            }
        } catch (RuntimeException e) {
            failed = true;
            onFailure.accept(e);
        }
        return !failed;
    }

    @Override
    public void close() {
        failed = true;
        last().complete(false);
        thread.close();
    }
}
