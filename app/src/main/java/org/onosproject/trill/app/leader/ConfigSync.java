package org.onosproject.trill.app.leader;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.VersionGoneException;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.History;
import org.onosproject.trill.app.store.IsisKeyStore;
import org.onosproject.trill.app.store.Stores;

/**
 * Passes the stored configuration and IS-IS keys to the event loop. Only the ports that a version
 * changes are worked out anew.
 */
final class ConfigSync implements AutoCloseable {
    private static final int MAX_CHANGES = 1000;

    private final ConfigStore store;
    private final IsisKeyStore keyStore;
    private final EventLog events;
    private final LeaderEventLoop loop;
    private final TaskQueue queue;
    private final Runnable readSoon;

    /** Completes at the end of a read that has yet to begin. All who ask meanwhile share it. */
    private final AtomicReference<CompletableFuture<Void>> nextRead =
            new AtomicReference<>(new CompletableFuture<>());

    /** Each call to the leader reads the configuration, and must not read the keys too. */
    private final AtomicBoolean keysDue = new AtomicBoolean();

    private volatile DesiredState desired;
    private CampusConfig effective;

    ConfigSync(
            Threads threads,
            Stores stores,
            EventLog events,
            LeaderEventLoop loop,
            DesiredState desired,
            CampusConfig effective) {
        store = stores.config();
        keyStore = stores.keys();
        this.events = events;
        this.loop = loop;
        this.desired = desired;
        this.effective = effective;

        queue = threads.queue(Threads.Pool.IO);
        readSoon = queue.coalescing(this::read);
    }

    DesiredState desired() {
        return desired;
    }

    /**
     * Completes when the loop has been given every write that was acknowledged before this call.
     */
    CompletableFuture<Void> refresh() {
        CompletableFuture<Void> read = requireNonNull(nextRead.get());
        readSoon.run();
        return read;
    }

    /** Has the next {@link #refresh} read the keys too. */
    void expectOtherKeys() {
        keysDue.set(true);
    }

    private void read() {
        CompletableFuture<Void> done =
                requireNonNull(
                        nextRead.getAndUpdate(
                                next -> next.isDone() ? next : new CompletableFuture<>()));
        try {
            boolean withKeys = keysDue.getAndSet(false);
            apply(store.read(), withKeys);
            done.complete(null);
        } catch (RuntimeException | Error e) {
            done.completeExceptionally(e);
            throw e;
        }
    }

    /** A new {@code isisKey} and its key reach the campus together, so that it never lacks one. */
    private void apply(DesiredState latest, boolean withKeys) {
        Optional<List<IsisKey>> keys =
                withKeys || !latest.catalog().settings().isisKey().equals(effective.isisKey())
                        ? Optional.of(keyStore.read())
                        : Optional.empty();
        if (latest.version() > desired.version()) {
            CampusConfig next = latest.catalog().effective(desired.catalog(), effective);
            events.setVersion(latest.version());
            loop.configure(latest, next, keys, changesAfter(store, desired.version(), latest));
            desired = latest;
            effective = next;
        } else {
            keys.ifPresent(loop::setKeys);
        }
    }

    /**
     * The latest of the changes that led from an earlier version to a state. It asks no storage.
     */
    static List<ChangeView> changesAfter(ConfigStore store, long earlier, DesiredState state) {
        History history = store.history(state);
        List<ChangeView> changes = new ArrayList<>();
        try {
            for (long version = state.version();
                    version > earlier && changes.size() < MAX_CHANGES;
                    version--) {
                changes.add(history.change(version));
            }
        } catch (VersionGoneException expected) {
            // The history begins here.
        }
        return Lists.reverse(changes);
    }

    @Override
    public void close() {
        queue.close();
        UnavailableException ended = new UnavailableException("the leader's term has ended");
        requireNonNull(nextRead.getAndSet(failedFuture(ended))).completeExceptionally(ended);
    }
}
