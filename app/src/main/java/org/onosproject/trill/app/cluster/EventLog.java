package org.onosproject.trill.app.cluster;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;

import com.google.common.collect.EvictingQueue;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.onosproject.event.EventDeliveryService;
import org.onosproject.event.ListenerRegistry;
import org.onosproject.trill.api.TrillEvent;
import org.onosproject.trill.api.TrillListener;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.app.concurrent.Threads;

/** This node's copy of the latest events, and its listeners. */
public final class EventLog implements AutoCloseable {
    private static final int CAPACITY = 2000;
    private static final int POSITIONS_PER_MILLISECOND = 1000;

    /** An event, with what is the same for it on every node. */
    public static final class Entry {
        public final long position;
        public final long version;
        public final EventView event;

        private Entry(long position, long version, EventView event) {
            this.position = position;
            this.version = version;
            this.event = event;
        }
    }

    private final EventDeliveryService dispatcher;
    private final Threads threads;
    private final Channels channels;
    private final Queue<Entry> entries = EvictingQueue.create(CAPACITY);
    private final List<Runnable> onAdded = new CopyOnWriteArrayList<>();
    private final ListenerRegistry<TrillEvent, TrillListener> listeners = new ListenerRegistry<>();
    private long lastPosition;
    private long version;

    public EventLog(EventDeliveryService dispatcher, Channels channels, Threads threads) {
        this.dispatcher = dispatcher;
        this.threads = threads;
        this.channels = channels;
    }

    public void start() {
        dispatcher.addSink(TrillEvent.class, listeners);
        channels.events.listen(this::add);
    }

    public ListenerRegistry<TrillEvent, TrillListener> listeners() {
        return listeners;
    }

    /** Logs an event of the runtime's own, on every node. */
    public void publish(EventView.Kind kind, String subject, String message) {
        EventView event =
                ImmutableEventView.builder()
                        .time(threads.wallTime())
                        .kind(kind)
                        .subject(subject)
                        .message(message)
                        .build();
        publish(List.of(event));
    }

    /** The positions follow the clock, so that they also rise across a restart of every node. */
    public synchronized void publish(List<EventView> events) {
        channels.events.sendToAll(
                ImmutableEventBatch.of(
                        Math.max(lastPosition + 1, threads.wallTime() * POSITIONS_PER_MILLISECOND),
                        version,
                        events));
    }

    /**
     * The events that this node publishes from now on happen under this version of the
     * configuration.
     */
    public synchronized void setVersion(long inForce) {
        version = inForce;
    }

    /** The listener must not block. */
    public void onAdded(Runnable listener) {
        onAdded.add(listener);
    }

    private synchronized void add(EventBatch batch) {
        version = Math.max(version, batch.version());
        long position = batch.position();
        for (EventView event : batch.events()) {
            lastPosition = Math.max(lastPosition, position);
            entries.add(new Entry(position++, batch.version(), event));
            dispatcher.post(new TrillEvent(event));
        }
        onAdded.forEach(Runnable::run);
    }

    public synchronized List<EventView> all() {
        return entries.stream().map(entry -> entry.event).collect(toImmutableList());
    }

    public synchronized long lastPosition() {
        return lastPosition;
    }

    /** The entries after a position, in the order of their positions. */
    public synchronized List<Entry> after(long position) {
        return position >= lastPosition
                ? List.of()
                : entries.stream()
                        .filter(entry -> entry.position > position)
                        .sorted(comparingLong(entry -> entry.position))
                        .collect(toImmutableList());
    }

    @Override
    public void close() {
        dispatcher.removeSink(TrillEvent.class);
    }
}
