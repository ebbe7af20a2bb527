package org.onosproject.trill.app.store;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.collect.Sets;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * The configuration and the tenants, as a snapshot and a log of the changes since. Every node keeps
 * a copy in memory, and any node may add a change.
 */
public final class ConfigStore implements AutoCloseable {
    private static final String MIRROR = "mirror";
    private static final MirrorState UNSEEN = ImmutableMirrorState.builder().build();
    private static final ChangeRequest TIMER =
            ChangeRequest.by("timer").withComment("it was not confirmed in time");
    private static final long DEADLINE_INTERVAL = 250;

    private final Threads threads;
    private final JsonConsistentMap map;
    private final IsisKeyStore keys;
    private final ChangeLog log;
    private final ConfigReplica replica;
    private final ConfigWriter writer;
    private final TaskQueue writes;
    private final TaskQueue reads;
    private final TaskQueue background;
    private final Set<CompletableFuture<DesiredState>> waiting = Sets.newConcurrentHashSet();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile boolean closed;

    ConfigStore(Threads threads, Function<String, JsonConsistentMap> open, IsisKeyStore keys) {
        this.threads = threads;
        this.keys = keys;
        writes = threads.queue(Threads.Pool.IO);
        reads = threads.queue(Threads.Pool.IO);
        background = threads.queue(Threads.Pool.IO);
        map = open.apply("config");
        PartStore parts = new PartStore(open.apply("config-parts"));
        Snapshots snapshots = new Snapshots(map, parts);
        log = new ChangeLog(open.apply("config-log"), parts);
        replica = new ConfigReplica(log, snapshots, () -> listeners.forEach(Runnable::run));
        Compaction compaction = new Compaction(replica, snapshots, parts);
        writer =
                new ConfigWriter(
                        threads,
                        log,
                        replica,
                        compaction,
                        background.coalescing(() -> compaction.run(read())));
    }

    /**
     * Has this node follow the other nodes' changes, and undo those that are not confirmed in time.
     * Gives what ends that.
     */
    public Runnable start() {
        Runnable readSoon = reads.coalescing(replica::headOrOlder);
        Runnable stop = log.listen(readSoon);
        readSoon.run();
        background.repeat(DEADLINE_INTERVAL, this::undoOverdue);
        return stop;
    }

    /** Every node tries, so that it needs no leader. Only one succeeds. */
    private void undoOverdue() {
        for (UnconfirmedChange each : known().map(DesiredState::unconfirmed).orElse(List.of())) {
            if (requireNonNull(each.change().confirmBy()) <= threads.wallTime()) {
                write(
                        TIMER,
                        present ->
                                present.unconfirmed().contains(each)
                                        ? Proposal.undo(present, each.change().version())
                                        : Proposal.edit(present, present.catalog()));
            }
        }
    }

    /** Asks the storage, so it gives every write that has been acknowledged. */
    public DesiredState read() {
        return replica.head().state;
    }

    /** What this node has read so far. It does not block. */
    public Optional<DesiredState> known() {
        return replica.known();
    }

    /**
     * Refuses an edit that sets {@code isisKey} to a key that is not stored. It asks the storage
     * only if the edit changes that setting.
     */
    public void checkIsisKey(Catalog present, Catalog edited) {
        OptionalInt id = edited.settings().isisKey();
        if (id.isPresent()
                && !id.equals(present.settings().isisKey())
                && keys.read().stream().noneMatch(key -> key.id() == id.getAsInt())) {
            throw new InvalidConfigException(
                    "isisKey",
                    Integer.toString(id.getAsInt()),
                    "no key with this ID is stored; store it first, with 'trillctl isis-key add'");
        }
    }

    /** The history up to a state that this store has given. */
    public History history(DesiredState state) {
        return new History(log, replica.history().headMap(state.version(), true));
    }

    /**
     * Blocks until a change is stored, and gives the state with it. One that changes nothing keeps
     * the version.
     *
     * @param propose runs again if another writer got in between; what it throws is passed on
     */
    public DesiredState write(ChangeRequest request, Function<DesiredState, Proposal> propose) {
        return writer.write(request, propose);
    }

    /**
     * Does the same in its turn, and holds no thread until then. The future completes on the thread
     * that writes.
     */
    @SuppressWarnings("CollectionUndefinedEquality") // Each future equals only itself.
    public synchronized CompletableFuture<DesiredState> submit(
            ChangeRequest request, Function<DesiredState, Proposal> propose) {
        if (closed) {
            return failedFuture(stopped());
        }
        if (waiting.size() >= CatalogService.MAX_WAITING_CHANGES) {
            return failedFuture(
                    new BusyException(
                            waiting.size() + " changes are waiting on this node already"));
        }
        CompletableFuture<DesiredState> result =
                CompletableFuture.supplyAsync(() -> write(request, propose), writes);
        waiting.add(result);
        return result.whenComplete((stored, failure) -> waiting.remove(result));
    }

    public MirrorState mirror() {
        return map.get(MIRROR, MirrorState.class).orElse(UNSEEN);
    }

    /** Fails if another node has changed the state. */
    public boolean replaceMirror(MirrorState expected, MirrorState next) {
        AtomicBoolean unchanged = new AtomicBoolean();
        map.update(
                MIRROR,
                MirrorState.class,
                UNSEEN,
                present -> {
                    unchanged.set(present.equals(expected));
                    return unchanged.get() ? next : present;
                });
        return unchanged.get();
    }

    /**
     * The listener runs when this node has a new version, and must not block. Gives what ends the
     * subscription.
     */
    public Runnable listen(Runnable listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    /** The same, for the state of the mirror. */
    public Runnable listenToMirror(Runnable listener) {
        return map.listen(listener);
    }

    private static UnavailableException stopped() {
        return new UnavailableException("the application has stopped");
    }

    @Override
    public synchronized void close() {
        closed = true;
        List.of(writes, reads, background).forEach(TaskQueue::close);
        waiting.forEach(result -> result.completeExceptionally(stopped()));
    }
}
