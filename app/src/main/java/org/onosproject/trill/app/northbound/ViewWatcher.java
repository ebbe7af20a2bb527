package org.onosproject.trill.app.northbound;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.ImmutableViewRevisions;
import org.onosproject.trill.api.view.ViewRevisions;
import org.onosproject.trill.api.view.ViewRevisions.Topic;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.DesiredState;

/**
 * Tells this node's callers when views have changed, and when no leader answers. It asks the leader
 * twice a second for all of them, and only while there are any. The question takes the way of every
 * query, so an answer shows that queries work.
 */
public final class ViewWatcher implements AutoCloseable {
    private static final long INTERVAL = 500;

    /** A leader that has not answered for so long counts as lost. */
    private static final long SILENCE = 3000;

    /** It goes on asking for so long after the last caller, who usually comes again. */
    private static final long LINGER = 5000;

    private static final int MAX_CALLERS = 1024;

    private final Threads threads;
    private final LeaderRpc leader;
    private final ConfigStore store;
    private final EventLog events;
    private final TaskQueue queue;
    private final Set<Caller> callers = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    // Only the queue uses these.
    private boolean running;
    private long lastCaller;
    private long askedAt;
    private boolean asking;
    private long heardAt;
    private long answeredQuestion;
    private @Nullable ViewRevisions current;

    public ViewWatcher(Threads threads, LeaderRpc leader, ConfigStore store, EventLog events) {
        this.threads = threads;
        this.leader = leader;
        this.store = store;
        this.events = events;
        queue = threads.queue(Threads.Pool.IO);
    }

    /** The future completes on the one thread that serves all callers. */
    CompletableFuture<ViewRevisions> whenChanged(@Nullable ViewRevisions known, Duration timeout) {
        if (callers.size() >= MAX_CALLERS) {
            return failedFuture(
                    new BusyException(
                            MAX_CALLERS + " callers follow the views on this node already"));
        }
        Caller caller = new Caller(known);
        callers.add(caller);
        if (closed) {
            close();
        }
        queue.execute(() -> admit(caller));
        Runnable cancel =
                known == null
                        ? () -> {}
                        : queue.after(timeout.toMillis(), () -> caller.result.complete(known));
        return caller.result.whenComplete(
                (revisions, failure) -> {
                    cancel.run();
                    callers.remove(caller);
                });
    }

    private void admit(Caller caller) {
        lastCaller = threads.now();
        if (!running) {
            running = true;
            current = null;
            heardAt = threads.now();
            tick();
        }
        caller.serve();
    }

    private void tick() {
        long now = threads.now();
        if (!callers.isEmpty()) {
            lastCaller = now;
        }
        running = now - lastCaller < LINGER;
        if (!running) {
            return;
        }
        queue.after(INTERVAL, this::tick);
        if (now - heardAt >= SILENCE) {
            publish(
                    ImmutableViewRevisions.builder()
                            .term(0)
                            .revisions(current == null ? Map.of() : current.revisions())
                            .build());
        }
        // A question that was lost on its way would otherwise be waited for a minute.
        if (!asking || now - askedAt >= SILENCE) {
            ask(now);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failure counts as silence.
    private void ask(long now) {
        asking = true;
        askedAt = now;
        leader.send(LeaderCall.VIEW_REVISIONS, LeaderCall.None.NONE)
                .whenCompleteAsync(
                        (answer, failure) -> {
                            asking &= askedAt != now;
                            if (failure == null && now >= answeredQuestion) {
                                answeredQuestion = now;
                                heardAt = threads.now();
                                publish(answer);
                            }
                        },
                        queue);
    }

    /**
     * The history and the events are read from the storage, so they also change without a leader.
     */
    private void publish(ViewRevisions ofLeader) {
        Map<Topic, Long> revisions = new EnumMap<>(Topic.class);
        revisions.putAll(ofLeader.revisions());
        revisions.merge(
                Topic.CONFIG, store.known().map(DesiredState::version).orElse(0L), Math::max);
        revisions.put(Topic.EVENTS, events.lastPosition());
        current = ImmutableViewRevisions.copyOf(ofLeader).withRevisions(revisions);
        callers.forEach(Caller::serve);
    }

    @Override
    public void close() {
        closed = true;
        queue.close();
        callers.forEach(
                each ->
                        each.result.completeExceptionally(
                                new UnavailableException("the application has stopped")));
    }

    /** One call, which ends when there is something that it does not know. */
    private final class Caller {
        final CompletableFuture<ViewRevisions> result = new CompletableFuture<>();
        private final @Nullable ViewRevisions known;

        Caller(@Nullable ViewRevisions known) {
            this.known = known;
        }

        void serve() {
            if (running && current != null && !current.equals(known)) {
                result.complete(current);
            }
        }
    }
}
