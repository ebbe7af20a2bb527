package org.onosproject.trill.app.cluster;

import static java.util.Comparator.comparingLong;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.EventSection;
import org.onosproject.trill.app.store.EventStore;
import org.onosproject.trill.app.store.EventText;
import org.onosproject.trill.app.store.History;
import org.onosproject.trill.app.store.ImmutableEventHead;
import org.onosproject.trill.app.store.ImmutableLoggedEvent;
import org.onosproject.trill.app.store.LoggedEvent;
import org.onosproject.trill.app.store.Stores;

/**
 * Adds events to the stored log, each of them once. The events of changes and of problems are
 * worked out anew from the head in each attempt, so it does not matter which node writes them, or
 * whether it dies. Only one queue may use it, and its calls block.
 */
final class EventWriter {
    /**
     * A write has about this many events of the changes, and at most this many of the node's own.
     */
    private static final int BATCH = 256;

    private static final int REMEMBERED_WRITERS = 32;
    private static final int POSITIONS_PER_MILLISECOND = 1000;

    private final Threads threads;
    private final Stores stores;
    private final EventReplica replica;

    /** What has been taken from the pending events, and is not known to be stored. */
    private final Deque<List<LoggedEvent>> batches = new ArrayDeque<>();

    private final String writer = UUID.randomUUID() + "/";

    /** The number of the first of those batches. */
    private long batch;

    /** The last term that this node has led. */
    private volatile long ownTerm;

    /** The latest term that the storage has given. */
    private long latestTerm;

    EventWriter(Threads threads, Stores stores, EventReplica replica) {
        this.threads = threads;
        this.stores = stores;
        this.replica = replica;
    }

    void setTerm(long term) {
        ownTerm = term;
    }

    /**
     * Afterwards the log and this node's copy have these events, and those of every acknowledged
     * change.
     */
    void write(PendingEvents pending, @Nullable ProblemReport problems) {
        if (!batches.isEmpty()) {
            writeAll(null);
        }
        batches.addAll(Lists.partition(pending.take(), BATCH));
        writeAll(problems);
    }

    private void writeAll(@Nullable ProblemReport problems) {
        DesiredState state = stores.config().read();
        while (true) {
            EventStore.Read read = replica.refresh();
            if (read.head.batches().contains(writer + batch)) {
                batches.remove();
                batch++;
            }
            List<LoggedEvent> events = new ArrayList<>();
            ImmutableEventHead next =
                    addChanges(ImmutableEventHead.copyOf(read.head), state, events);
            if (next.version() >= state.version()) {
                next = addProblems(addBatch(next, events), problems, events);
            }
            if (next.equals(read.head)) {
                return;
            }
            append(read, next, events);
        }
    }

    private ImmutableEventHead addChanges(
            ImmutableEventHead head, DesiredState state, List<LoggedEvent> events) {
        History history = stores.config().history(state);
        long version = head.version();
        while (version < state.version() && events.size() < BATCH) {
            // The history has no changes from before an upgrade from format 1.
            Optional<Long> next = history.versionAfter(version);
            next.ifPresent(
                    found -> events.addAll(history.events(found, state.catalog().switches())));
            version = next.orElse(state.version());
        }
        return head.withVersion(version);
    }

    private ImmutableEventHead addBatch(ImmutableEventHead head, List<LoggedEvent> events) {
        if (batches.isEmpty()) {
            return head;
        }
        // A new leader looks again at the tenants that have changed lately.
        Set<List<?>> outcomes = new HashSet<>();
        replica.of(EventSection.TENANT_STATES)
                .forEach(logged -> outcomes.add(outcome(logged.event())));
        // A leader that was cut off has taken its own silence for that of the switches.
        boolean deposed =
                batches.element().stream().anyMatch(EventWriter::isOfProtocol) && isOver(ownTerm);
        batches.element().stream()
                .filter(each -> !(deposed && isOfProtocol(each)))
                .filter(
                        each ->
                                each.event().version() == null
                                        || outcomes.add(outcome(each.event())))
                .forEach(events::add);
        Iterable<String> others = Iterables.filter(head.batches(), id -> !id.startsWith(writer));
        return head.withBatches(
                Iterables.limit(
                        Iterables.concat(List.of(writer + batch), others), REMEMBERED_WRITERS));
    }

    private static boolean isOfProtocol(LoggedEvent logged) {
        return logged.section() != EventSection.ADMINISTRATION
                && logged.section() != EventSection.TENANT_STATES
                && logged.event().kind() != EventView.Kind.LEADER;
    }

    private boolean isOver(long term) {
        if (term >= latestTerm) {
            latestTerm = stores.currentTerm();
        }
        return term < latestTerm;
    }

    private static List<?> outcome(EventView event) {
        return Arrays.asList(event.object(), event.action(), event.version());
    }

    private ImmutableEventHead addProblems(
            ImmutableEventHead head, @Nullable ProblemReport problems, List<LoggedEvent> events) {
        if (problems == null) {
            return head;
        }
        Set<String> open = new LinkedHashSet<>(head.problems());
        List<LoggedEvent> found = problems.applyTo(open);
        if (found.isEmpty() || isOver(problems.term)) {
            return head;
        }
        events.addAll(found);
        return head.withProblems(open);
    }

    /** The positions follow the clock, as those in the stream's IDs have always done. */
    private void append(EventStore.Read read, ImmutableEventHead next, List<LoggedEvent> events) {
        // Each change comes before what happened under its version.
        events.sort(comparingLong(LoggedEvent::version));
        long position =
                Math.max(read.head.position(), threads.wallTime() * POSITIONS_PER_MILLISECOND);
        List<LoggedEvent> numbered = new ArrayList<>();
        for (LoggedEvent each : events) {
            position++;
            numbered.add(
                    ImmutableLoggedEvent.of(
                            position,
                            Math.max(each.version(), read.head.version()),
                            each.section(),
                            EventText.bounded(each.event()).withId(Long.toString(position))));
        }
        stores.events().append(read, next.withPosition(position), numbered);
    }
}
