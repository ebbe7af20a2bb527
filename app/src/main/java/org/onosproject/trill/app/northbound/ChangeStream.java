package org.onosproject.trill.app.northbound;

import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.VersionGoneException;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.ImmutableStreamItem;
import org.onosproject.trill.api.view.StreamItem;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.History;
import org.onosproject.trill.app.store.LoggedEvent;

/**
 * The stored changes and the events, as one stream. An event comes after the change that the leader
 * had when it happened. An item's ID is the version reached and the position of the last event,
 * which are the same on every node.
 */
public final class ChangeStream implements AutoCloseable {
    private static final int BATCH = 256;
    private static final int MAX_FOLLOWERS = 1024;

    /** The position of a follower that has given only a version, until it has started. */
    private static final long UNKNOWN = -1;

    private static final Pattern ID = Pattern.compile("(\\d{1,18})(?:-(\\d{1,18}))?");

    private final ConfigStore store;
    private final EventLog events;
    private final TaskQueue queue;
    private final Runnable stopListening;
    private final Set<Follower> followers = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    public ChangeStream(Threads threads, ConfigStore store, EventLog events) {
        this.store = store;
        this.events = events;
        queue = threads.queue(Threads.Pool.IO);
        Runnable serveSoon =
                queue.coalescing(
                        () ->
                                store.known()
                                        .ifPresent(
                                                state ->
                                                        followers.forEach(
                                                                each -> each.serve(state))));
        stopListening = store.listen(serveSoon);
        events.onAdded(serveSoon);
    }

    String position() {
        events.awaitLoaded();
        return id(store.read().version(), events.lastPosition());
    }

    private static String id(long version, long position) {
        return version + "-" + position;
    }

    /** The future completes on the one thread that serves all followers. */
    @SuppressWarnings("FutureReturnValueIgnored") // The clearing up cannot fail.
    CompletableFuture<List<StreamItem>> follow(String after, Duration timeout) {
        Matcher id = ID.matcher(after);
        if (!id.matches()) {
            return failedFuture(
                    new InvalidConfigException(
                            "since",
                            after,
                            "expected a version, or the ID of an item of the stream"));
        }
        if (followers.size() >= MAX_FOLLOWERS) {
            return failedFuture(
                    new BusyException(
                            MAX_FOLLOWERS + " callers follow the stream on this node already"));
        }
        long version = Long.parseLong(id.group(1));
        Follower follower =
                new Follower(version, id.group(2) != null ? Long.parseLong(id.group(2)) : UNKNOWN);
        followers.add(follower);
        if (closed) {
            close();
        }
        queue.execute(follower::start);
        Runnable cancel =
                queue.after(timeout.toMillis(), () -> follower.result.complete(List.of()));
        follower.result.whenComplete(
                (items, failure) -> {
                    cancel.run();
                    followers.remove(follower);
                });
        return follower.result;
    }

    /** The position just before the first event that happened under this version or a later one. */
    private long positionBefore(long version) {
        return events.after(0, Integer.MAX_VALUE).stream()
                .takeWhile(entry -> entry.version() < version)
                .mapToLong(LoggedEvent::position)
                .max()
                .orElse(0);
    }

    @Override
    public void close() {
        closed = true;
        stopListening.run();
        queue.close();
        followers.forEach(
                each ->
                        each.result.completeExceptionally(
                                new UnavailableException("the application has stopped")));
    }

    /** One call, which ends with the first items that there are. */
    private final class Follower {
        final CompletableFuture<List<StreamItem>> result = new CompletableFuture<>();
        private long version;
        private long position;

        Follower(long version, long position) {
            this.version = version;
            this.position = position;
        }

        void start() {
            try {
                DesiredState state = store.read();
                if (version > state.version()) {
                    throw new InvalidConfigException(
                            "since",
                            Long.toString(version),
                            "the configuration is only at version " + state.version());
                }
                events.awaitLoaded();
                if (position == UNKNOWN) {
                    position = positionBefore(version);
                }
                serve(state);
            } catch (RuntimeException e) {
                result.completeExceptionally(e);
            }
        }

        void serve(DesiredState state) {
            if (position == UNKNOWN) {
                return;
            }
            try {
                List<StreamItem> items = take(state);
                if (!items.isEmpty()) {
                    result.complete(items);
                }
            } catch (VersionGoneException e) {
                result.completeExceptionally(e);
            }
        }

        private List<StreamItem> take(DesiredState state) {
            History history = store.history(state);
            PeekingIterator<LoggedEvent> entries =
                    Iterators.peekingIterator(events.after(position, BATCH).iterator());
            List<StreamItem> items = new ArrayList<>();
            while (items.size() < BATCH) {
                ImmutableStreamItem.Builder item = ImmutableStreamItem.builder();
                if (entries.hasNext() && entries.peek().version() <= version) {
                    position = entries.peek().position();
                    item.event(entries.next().event());
                } else if (version < state.version()) {
                    item.change(history.change(++version));
                } else {
                    break;
                }
                items.add(item.id(id(version, position)).build());
            }
            return items;
        }
    }
}
