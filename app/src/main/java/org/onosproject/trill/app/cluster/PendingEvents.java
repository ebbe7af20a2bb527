package org.onosproject.trill.app.cluster;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.EvictingQueue;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.EventSection;
import org.onosproject.trill.app.store.ImmutableLoggedEvent;
import org.onosproject.trill.app.store.LoggedEvent;

/**
 * The events of this node that wait to be stored. It bounds them, and limits how many one source
 * may add. Any thread may call it, and it never blocks.
 */
final class PendingEvents {
    /** So many events of one kind may come from one source in a window. */
    static final int PER_SOURCE = 60;

    static final long WINDOW = 60_000;

    private final Threads threads;
    private final Map<EventSection, Queue<LoggedEvent>> waiting = new EnumMap<>(EventSection.class);
    private final Multiset<String> counts = HashMultiset.create();

    /**
     * The last event of each source that is past its limit. It tells how things stand in the end.
     */
    private final Map<String, EventView> held = new LinkedHashMap<>();

    private long windowEnd;
    private long sequence;
    private long version;

    PendingEvents(Threads threads) {
        this.threads = threads;
        for (EventSection section : EventSection.values()) {
            waiting.put(section, EvictingQueue.create(section.capacity));
        }
    }

    synchronized void setVersion(long inForce) {
        version = inForce;
    }

    /** An event without an object gets the one that its subject names. */
    synchronized void add(EventView given) {
        EventView event =
                given.object() != null
                        ? given
                        : ImmutableEventView.copyOf(given)
                                .withObject(EventObjects.at(placeOf(given), given.subject()));
        endWindowIfDue();
        String source = sourceOf(event);
        if (event.login() != null || counts.add(source, 1) < PER_SOURCE) {
            enqueue(event);
        } else {
            held.put(source, event);
        }
    }

    synchronized boolean isEmpty() {
        return waiting.values().stream().allMatch(Queue::isEmpty);
    }

    /** Takes all that wait, in order. */
    synchronized List<LoggedEvent> take() {
        endWindowIfDue();
        List<LoggedEvent> all = Lists.newArrayList(Iterables.concat(waiting.values()));
        waiting.values().forEach(Queue::clear);
        all.sort(comparingLong(LoggedEvent::position));
        return all;
    }

    private void endWindowIfDue() {
        if (threads.now() >= windowEnd) {
            endWindow();
        }
    }

    synchronized void endWindow() {
        held.forEach(
                (source, last) -> {
                    int omitted = counts.count(source) - PER_SOURCE - 1;
                    enqueue(
                            omitted == 0
                                    ? last
                                    : ImmutableEventView.copyOf(last)
                                            .withMessage(
                                                    last.message()
                                                            + " (events like this that were left out before it: "
                                                            + omitted
                                                            + ")"));
                });
        held.clear();
        counts.clear();
        windowEnd = threads.now() + WINDOW;
    }

    private void enqueue(EventView event) {
        EventSection section = sectionOf(event);
        requireNonNull(waiting.get(section))
                .add(ImmutableLoggedEvent.of(++sequence, version, section, event));
    }

    /** A station can invent addresses, so all those of a label are one source. */
    private static String sourceOf(EventView event) {
        String object = requireNonNull(event.object());
        return event.kind()
                + " "
                + (sectionOf(event) == EventSection.STATIONS
                        ? object.substring(object.indexOf('@') + 1)
                        : object);
    }

    private static ProblemCode.Place placeOf(EventView event) {
        switch (event.kind()) {
            case RBRIDGE:
                return ProblemCode.Place.SWITCH;
            case MOVE:
            case FLAP:
                return ProblemCode.Place.STATION;
            case LEADER:
                return ProblemCode.Place.CAMPUS;
            case CONFLICT:
                return event.subject().endsWith(".*")
                        ? ProblemCode.Place.LABEL
                        : ProblemCode.Place.PORT;
            case ISIS:
                return placeOfIsis(event.subject());
            default:
                return ProblemCode.Place.PORT;
        }
    }

    /** A subject that is neither a port nor a device, such as an LSP, concerns the campus. */
    private static ProblemCode.Place placeOfIsis(String subject) {
        if (subject.contains("/")) {
            return ProblemCode.Place.PORT;
        }
        return subject.contains(":") ? ProblemCode.Place.SWITCH : ProblemCode.Place.CAMPUS;
    }

    private static EventSection sectionOf(EventView event) {
        if (event.login() != null) {
            return EventSection.ADMINISTRATION;
        }
        String object = requireNonNull(event.object());
        switch (event.kind()) {
            case RBRIDGE:
            case TRUNK:
            case LEADER:
                return EventSection.CAMPUS;
            case MOVE:
            case FLAP:
                return EventSection.STATIONS;
            case TENANT:
                return EventSection.TENANT_STATES;
            case CONFIG:
                return EventObjects.Type.INTENT.nameIn(object).isPresent()
                        ? EventSection.TENANT_STATES
                        : EventSection.CAMPUS;
            case LIMIT:
                return object.equals(EventObjects.CAMPUS)
                        ? EventSection.TENANT_STATES
                        : EventSection.PORTS;
            default:
                return EventSection.PORTS;
        }
    }
}
