package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.onosproject.trill.app.store.EventSection;
import org.onosproject.trill.app.store.EventStore;
import org.onosproject.trill.app.store.LoggedEvent;

/**
 * This node's copy of the stored event log. One queue brings it up to date, and any thread may read
 * it.
 */
final class EventReplica {
    private final EventStore store;
    private final Consumer<List<LoggedEvent>> onAdded;
    private final NavigableMap<Long, LoggedEvent> byPosition = new TreeMap<>();
    private final Map<EventSection, Deque<LoggedEvent>> bySection =
            new EnumMap<>(EventSection.class);
    private EventStore.Read known = EventStore.Read.NONE;
    private volatile boolean loaded;

    /**
     * @param onAdded does not get the events that were stored before this node first read the log
     */
    EventReplica(EventStore store, Consumer<List<LoggedEvent>> onAdded) {
        this.store = store;
        this.onAdded = onAdded;
    }

    /** Blocks until the copy has all that is stored, and gives the head that it has then. */
    EventStore.Read refresh() {
        EventStore.Read read = store.read(known);
        if (read.head.position() > known.head.position()) {
            List<LoggedEvent> added = store.between(known.head, read.head);
            add(added);
            onAdded.accept(loaded ? added : List.of());
        }
        known = read;
        loaded = true;
        return read;
    }

    private synchronized void add(List<LoggedEvent> added) {
        for (LoggedEvent event : added) {
            Deque<LoggedEvent> section =
                    bySection.computeIfAbsent(event.section(), first -> new ArrayDeque<>());
            section.add(event);
            byPosition.put(event.position(), event);
            if (section.size() > event.section().capacity) {
                byPosition.remove(section.remove().position());
            }
        }
    }

    boolean isLoaded() {
        return loaded;
    }

    synchronized long lastPosition() {
        return byPosition.isEmpty() ? 0 : byPosition.lastKey();
    }

    synchronized List<LoggedEvent> after(long position, int most) {
        return ImmutableList.copyOf(
                Iterables.limit(byPosition.tailMap(position, false).values(), most));
    }

    synchronized List<LoggedEvent> of(EventSection section) {
        return ImmutableList.copyOf(bySection.getOrDefault(section, new ArrayDeque<>()));
    }
}
