package org.onosproject.trill.onos.leader;

import com.google.common.collect.EvictingQueue;
import java.util.List;
import java.util.Queue;
import org.onosproject.event.ListenerRegistry;
import org.onosproject.trill.api.TrillEvent;
import org.onosproject.trill.api.TrillListener;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.cluster.Channels;
import org.onosproject.trill.onos.cluster.EventBatch;
import org.onosproject.trill.onos.cluster.ImmutableEventBatch;

/** This node's copy of the latest events, and its listeners. */
public final class EventLog implements AutoCloseable {
    private static final int CAPACITY = 2000;

    private final Onos onos;
    private final Channels channels;
    private final Queue<EventView> events = EvictingQueue.create(CAPACITY);
    private final ListenerRegistry<TrillEvent, TrillListener> listeners = new ListenerRegistry<>();

    public EventLog(Onos onos, Channels channels) {
        this.onos = onos;
        this.channels = channels;
    }

    public void start() {
        onos.events().addSink(TrillEvent.class, listeners);
        channels.events.listen(this::add);
    }

    public ListenerRegistry<TrillEvent, TrillListener> listeners() {
        return listeners;
    }

    /** Logs an event of the runtime's own, on every node. */
    void publish(EventView.Kind kind, String subject, String message) {
        EventView event =
                ImmutableEventView.builder()
                        .time(System.currentTimeMillis())
                        .kind(kind)
                        .subject(subject)
                        .message(message)
                        .build();
        channels.events.sendToAll(ImmutableEventBatch.of(List.of(event)));
    }

    private synchronized void add(EventBatch batch) {
        events.addAll(batch.events());
        batch.events().forEach(event -> onos.events().post(new TrillEvent(event)));
    }

    synchronized List<EventView> all() {
        return List.copyOf(events);
    }

    @Override
    public void close() {
        onos.events().removeSink(TrillEvent.class);
    }
}
