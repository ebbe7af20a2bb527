package org.onosproject.trill.app.cluster;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.onosproject.event.EventDeliveryService;
import org.onosproject.event.ListenerRegistry;
import org.onosproject.trill.api.TrillEvent;
import org.onosproject.trill.api.TrillListener;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.EventStore;
import org.onosproject.trill.app.store.LoggedEvent;
import org.onosproject.trill.app.store.Stores;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The event log, as this node reads and writes it. An event is stored before anybody sees it, so
 * every node has the same events in the same order, and none that was seen is lost with a node.
 */
public final class EventLog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EventLog.class);

    /** The events of this time share one write. */
    private static final long DELAY = 200;

    /** In case that a write has failed, no node leads, or an event of the storage is lost. */
    private static final long CHECK_INTERVAL = 2000;

    /** How long a reader waits for the leader to store the events that it has. */
    private static final long LEADER_WITHIN = 2000;

    private final EventDeliveryService dispatcher;
    private final Threads threads;
    private final EventStore store;
    private final PendingEvents pending;
    private final EventReplica replica;
    private final EventWriter writer;
    private final TaskQueue queue;
    private final Runnable writeNow;
    private final AtomicBoolean scheduled = new AtomicBoolean();

    /** Completes at the end of a write that has yet to begin. All who ask meanwhile share it. */
    private final AtomicReference<CompletableFuture<Void>> nextWrite =
            new AtomicReference<>(new CompletableFuture<>());

    private final List<Runnable> onAdded = new CopyOnWriteArrayList<>();
    private final ListenerRegistry<TrillEvent, TrillListener> listeners = new ListenerRegistry<>();
    private volatile @Nullable ProblemReport problems;
    private Runnable stopListening = () -> {};

    public EventLog(EventDeliveryService dispatcher, Stores stores, Threads threads) {
        this.dispatcher = dispatcher;
        this.threads = threads;
        store = stores.events();
        pending = new PendingEvents(threads);
        replica = new EventReplica(store, this::added);
        writer = new EventWriter(threads, stores, replica);
        queue = threads.queue(Threads.Pool.IO);
        writeNow = queue.coalescing(this::write);
    }

    public void start() {
        dispatcher.addSink(TrillEvent.class, listeners);
        stopListening = store.listen(queue.coalescing(replica::refresh));
        queue.repeat(CHECK_INTERVAL, this::write);
    }

    public ListenerRegistry<TrillEvent, TrillListener> listeners() {
        return listeners;
    }

    /** Begins an event that happens now. Its subject is the name of its object. */
    public ImmutableEventView.Builder event(
            EventView.Kind kind, String action, String object, String message) {
        return ImmutableEventView.builder()
                .time(threads.wallTime())
                .kind(kind)
                .action(action)
                .object(object)
                .subject(object.substring(object.indexOf(':') + 1))
                .message(message);
    }

    /** Logs an event of the runtime's own. It does not block. */
    public void publish(EventView.Kind kind, String action, String object, String message) {
        publish(List.of(event(kind, action, object, message).build()));
    }

    /**
     * It does not block. A node that dies within a moment loses these events, and nobody has seen
     * them.
     */
    public void publish(List<EventView> events) {
        events.forEach(pending::add);
        writeSoon();
    }

    /**
     * Logs what a user has done that is no change of the configuration. It does not block.
     *
     * @return completes when the event is stored. If it fails, this node goes on trying
     */
    public CompletableFuture<Void> record(
            EventView.Kind kind, String action, String object, String login, String message) {
        pending.add(event(kind, action, object, message).login(login).build());
        return flush();
    }

    /** Logs the problems that have appeared and cleared. It does not block. */
    public void report(ProblemReport report, boolean hasNews) {
        problems = report;
        if (hasNews) {
            writeSoon();
        }
    }

    /**
     * The events that this node publishes from now on happen under this version of the
     * configuration.
     */
    public void setVersion(long inForce) {
        pending.setVersion(inForce);
        writeSoon();
    }

    /** This node leads. What it sees of the campus is not logged once a later term has begun. */
    public void setTerm(long term) {
        writer.setTerm(term);
    }

    private void writeSoon() {
        if (scheduled.compareAndSet(false, true)) {
            queue.after(
                    DELAY,
                    () -> {
                        scheduled.set(false);
                        write();
                    });
        }
    }

    /**
     * Completes when this node's events and those of all acknowledged changes are stored, and this
     * node has read the log.
     */
    public CompletableFuture<Void> flush() {
        CompletableFuture<Void> written = requireNonNull(nextWrite.get());
        writeNow.run();
        return written;
    }

    private void write() {
        CompletableFuture<Void> done =
                requireNonNull(
                        nextWrite.getAndUpdate(
                                next -> next.isDone() ? next : new CompletableFuture<>()));
        try {
            writer.write(pending, problems);
            done.complete(null);
        } catch (RuntimeException | Error e) {
            done.completeExceptionally(e);
            throw e;
        }
    }

    private void added(List<LoggedEvent> events) {
        events.forEach(each -> dispatcher.post(new TrillEvent(each.event())));
        onAdded.forEach(Runnable::run);
    }

    /** The listener must not block. */
    public void onAdded(Runnable listener) {
        onAdded.add(listener);
    }

    /**
     * Blocks, and gives the whole log, oldest first.
     *
     * @param leaderFlushed completes when the leader has stored its events. The log is read also if
     *     it does not
     */
    @SuppressWarnings("FutureReturnValueIgnored") // Either outcome ends the wait.
    public List<EventView> read(CompletableFuture<?> leaderFlushed) {
        CompletableFuture<Boolean> waited = new CompletableFuture<>();
        Runnable cancel = threads.after(LEADER_WITHIN, () -> waited.complete(false));
        leaderFlushed.whenComplete((result, failure) -> waited.complete(true));
        threads.await(waited);
        cancel.run();
        threads.await(flush());
        return after(0, Integer.MAX_VALUE).stream()
                .map(LoggedEvent::event)
                .collect(toImmutableList());
    }

    /** Blocks until this node has read the log for the first time. */
    public void awaitLoaded() {
        if (!replica.isLoaded()) {
            threads.await(flush());
        }
    }

    /** The position of the last event that this node has read. */
    public long lastPosition() {
        return replica.lastPosition();
    }

    /** The first entries after a position, of those that this node has read. */
    public List<LoggedEvent> after(long position, int most) {
        return replica.after(position, most);
    }

    @Override
    public void close() {
        try {
            pending.endWindow();
            if (!pending.isEmpty()) {
                threads.await(flush());
            }
        } catch (UnavailableException e) {
            LOG.warn("The last events of this node were not stored: {}", e.getMessage());
        } finally {
            queue.close();
            UnavailableException stopped = new UnavailableException("the application has stopped");
            requireNonNull(nextWrite.getAndSet(failedFuture(stopped)))
                    .completeExceptionally(stopped);
            dispatcher.removeSink(TrillEvent.class);
            stopListening.run();
        }
    }
}
