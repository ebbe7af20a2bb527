package org.onosproject.trill.app.cluster;

import com.google.common.collect.EvictingQueue;
import java.util.List;
import java.util.Queue;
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

    private final EventDeliveryService dispatcher;
    private final Threads threads;
    private final Channels channels;
    private final Queue<EventView> events = EvictingQueue.create(CAPACITY);
    private final ListenerRegistry<TrillEvent, TrillListener> listeners = new ListenerRegistry<>();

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
        channels.events.sendToAll(ImmutableEventBatch.of(List.of(event)));
    }

    private synchronized void add(EventBatch batch) {
        events.addAll(batch.events());
        batch.events().forEach(event -> dispatcher.post(new TrillEvent(event)));
    }

    public synchronized List<EventView> all() {
        return List.copyOf(events);
    }

    @Override
    public void close() {
        dispatcher.removeSink(TrillEvent.class);
    }
}
