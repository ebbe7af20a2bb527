package org.onosproject.trill.app.leader;

import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.app.cluster.Channels;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.cluster.PuntBatch;
import org.onosproject.trill.app.cluster.PuntQueue;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.cluster.WaitResult;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.HintLog;
import org.onosproject.trill.app.store.RecordLog;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.core.campus.ChangeProgress;
import org.onosproject.trill.core.campus.ChangeScope;
import org.onosproject.trill.core.campus.Effects;
import org.onosproject.trill.core.plan.Punt;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The only caller of the {@link Campus}. Each turn takes the events that wait, then a batch of
 * frames, then one query, and then looks at the waits. If anything fails the term ends, and the
 * next starts from the records.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails ends the term by itself.
final class LeaderEventLoop implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LeaderEventLoop.class);

    private static final int MAX_EVENTS = 16_384;
    private static final int MAX_QUERIES = 64;

    /**
     * A switch installs and confirms updates in order, so every gate and every other tenant's
     * station waits behind the stations that it still owes. Once a switch owes this many, the
     * leader learns one at each tick. The endpoints take turns, so one that floods bears the delay.
     */
    private static final int MAX_STATIONS_OWED = 512;

    private final Threads threads;
    private final Channels channels;
    private final EventLog eventLog;
    private final LeaderStateView state;
    private final Campus campus;
    private final ConvergencePublisher convergence;
    private final KeepalivePublisher keepalives;
    private final Waits waits;
    private final TenantEvents tenantEvents;

    private final RecordWriter records;
    private final RecordWriter hints;
    private final TaskQueue queue;
    private final Runnable wake;
    private final CompletableFuture<Throwable> ended = new CompletableFuture<>();

    private final Queue<Runnable> events = new LinkedBlockingQueue<>(MAX_EVENTS);
    private final Queue<Runnable> queries = new ArrayBlockingQueue<>(MAX_QUERIES);
    private final PuntQueue punts = new PuntQueue();

    /**
     * Copies of frames from new stations. They wait for the tick, so that many share one update.
     */
    private final PuntQueue learnQueue = new PuntQueue();

    private boolean tickDue;

    /** No turn starts while the loop waits for records to be stored. */
    private boolean suspended;

    LeaderEventLoop(
            Threads threads,
            Channels channels,
            EventLog eventLog,
            LeaderStateView state,
            ConvergencePublisher convergence,
            KeepalivePublisher keepalives,
            RecordLog recordLog,
            HintLog hintLog) {
        this.threads = threads;
        this.channels = channels;
        this.eventLog = eventLog;
        this.state = state;
        this.convergence = convergence;
        this.keepalives = keepalives;

        campus = state.campus;
        waits = new Waits(state);
        tenantEvents = new TenantEvents(state, eventLog);
        records = new RecordWriter(threads, recordLog::append, ended::complete);
        hints = new RecordWriter(threads, hintLog::store, ended::complete);
        queue = threads.queue(Threads.Pool.EVENT_LOOP);
        wake = queue.coalescing(() -> orEnd(this::turn));
    }

    void start() {
        queue.repeat(
                Campus.TICK,
                () -> {
                    tickDue = true;
                    wake.run();
                });
    }

    /** Completes with the reason. */
    CompletableFuture<Throwable> ended() {
        return ended;
    }

    void end(Throwable reason) {
        ended.complete(reason);
    }

    /** The changes are those that have led to the state. Without keys, the present ones stay. */
    void configure(
            DesiredState desired,
            CampusConfig effective,
            Optional<List<IsisKey>> keys,
            List<ChangeView> changes) {
        postOrThrow(
                () -> {
                    keys.ifPresent(state::setKeys);
                    state.configure(desired, effective);
                    changes.forEach(tenantEvents::changed);
                });
    }

    void setKeys(List<IsisKey> keys) {
        postOrThrow(() -> state.setKeys(keys));
    }

    /** A status that finds the queue full is dropped, since the next one says it all again. */
    void switchStatus(SwitchStatus status) {
        post(() -> state.switches.reported(status, state.now()));
    }

    void switchDisconnected(DeviceId device) {
        post(() -> state.switches.disconnected(device, state.now()));
    }

    void switchRemoved(DeviceId device) {
        post(() -> state.remove(device));
    }

    void received(PuntBatch batch) {
        for (Punt punt : batch.punts()) {
            boolean learns =
                    punt.reason() == Punt.Reason.LEARN || punt.reason() == Punt.Reason.LEARN_REMOTE;
            (learns ? learnQueue : punts).add(punt);
        }
        if (!batch.dropped().isEmpty()) {
            post(() -> batch.dropped().forEach(state::dropped));
        }
        wake.run();
    }

    /** Runs a query once all earlier events have had their effects. */
    <T> CompletableFuture<T> query(Function<LeaderStateView, T> query) {
        return CompletableFuture.supplyAsync(
                () -> query.apply(state),
                task -> {
                    if (!queries.offer(task)) {
                        throw new UnavailableException(
                                "the leader has " + MAX_QUERIES + " queries to answer already");
                    }
                    wake.run();
                });
    }

    /**
     * Like a query, but the answer comes when the condition gives one, or after so many
     * milliseconds.
     */
    CompletableFuture<WaitResult> await(long millis, Waits.Condition condition) {
        CompletableFuture<WaitResult> result = waits.add(millis, condition);
        wake.run();
        return result;
    }

    /** Any thread may call this, but only the conditions of waits may use the result. */
    ChangeProgress follow(ChangeScope scope) {
        return campus.confirmations().follow(scope);
    }

    /** Makes a change unless the check throws, and completes when its records are stored. */
    CompletableFuture<Void> change(
            Consumer<LeaderStateView> check, Consumer<LeaderStateView> change) {
        CompletableFuture<Void> checked = new CompletableFuture<>();
        postOrThrow(
                () -> {
                    try {
                        check.accept(state);
                    } catch (InvalidConfigException e) {
                        checked.completeExceptionally(e);
                        return;
                    }
                    change.accept(state);
                    checked.complete(null);
                });
        return checked.thenCompose(done -> query(flushed -> records.last()))
                .thenCompose(stored -> stored);
    }

    /**
     * If the condition holds, stores records and ends the term, so that the next starts from them.
     */
    CompletableFuture<Void> restartWith(
            Map<String, String> stored, Predicate<LeaderStateView> condition) {
        return query(
                        present -> {
                            if (!condition.test(present)) {
                                return CompletableFuture.<Void>completedFuture(null);
                            }
                            suspended = true;
                            records.store(Maps.transformValues(stored, Optional::of));
                            return records.last()
                                    .thenRun(
                                            () ->
                                                    end(
                                                            new UnavailableException(
                                                                    "a backup was restored")));
                        })
                .thenCompose(done -> done);
    }

    private void postOrThrow(Runnable event) {
        if (!post(event)) {
            throw new UnavailableException("the leader is overloaded");
        }
    }

    private boolean post(Runnable event) {
        boolean taken = events.offer(event);
        wake.run();
        return taken;
    }

    private void orEnd(Runnable step) {
        try {
            if (!ended.isDone()) {
                step.run();
            }
        } catch (Throwable e) {
            end(e);
        }
    }

    private void turn() {
        if (!suspended) {
            Runnable query = queries.poll();
            waits.admit();
            flushIf(runEvents(), () -> flushIf(runFramesAndTick(), () -> finishTurn(query)));
        }
    }

    private boolean runEvents() {
        int waiting = events.size();
        for (int i = 0; i < waiting; i++) {
            events.remove().run();
        }
        return waiting > 0;
    }

    private boolean runFramesAndTick() {
        List<Punt> frames = punts.take();
        frames.forEach(punt -> campus.received(punt, state.now()));
        if (!tickDue) {
            return !frames.isEmpty();
        }
        tickDue = false;
        long owed =
                state.switches.all().stream().mapToLong(SwitchState::stationsOwed).max().orElse(0);
        learnQueue
                .take((int) Math.max(1, MAX_STATIONS_OWED - owed))
                .forEach(punt -> campus.received(punt, state.now()));
        punts.takeDropped().forEach(state::dropped);
        learnQueue.takeDropped().forEach(state::dropped);
        state.switches.tick(state.now());
        campus.tick(state.now());
        return true;
    }

    private void finishTurn(@Nullable Runnable query) {
        if (query != null) {
            query.run();
        }
        waits.check();
        tenantEvents.logIfDue();
        convergence.pushIfDue();
        if (tickDue
                || waits.areDue()
                || !events.isEmpty()
                || !punts.isEmpty()
                || !queries.isEmpty()) {
            wake.run();
        }
    }

    /**
     * An update that opens a gate is sent only when its records are stored. The turn goes on then.
     */
    private void flushIf(boolean changed, Runnable rest) {
        if (!changed) {
            rest.run();
            return;
        }
        Effects effects = campus.flush(state.now());
        records.store(effects.records());
        CompletableFuture<Void> stored = records.last();
        Runnable resume =
                () ->
                        orEnd(
                                () -> {
                                    suspended = false;
                                    applyEffects(effects);
                                    rest.run();
                                });
        if (effects.opensGates() && !stored.isDone()) {
            suspended = true;
            stored.thenRunAsync(resume, queue);
        } else {
            resume.run();
        }
    }

    private void applyEffects(Effects effects) {
        keepalives.publishIfDue(effects.frames(), state.now());
        state.switches.batches(effects, state.now()).forEach(channels.updates::send);
        hints.store(effects.hints());
        state.tracker.note(effects);
        if (!effects.updates().isEmpty()) {
            CompletableFuture<Void> stored = CompletableFuture.allOf(records.last(), hints.last());
            state.planIsStoredWhen(stored);
            stored.thenRun(wake);
        }
        // What an upgrade has closed is also for those who read only ONOS's log.
        effects.events().stream()
                .filter(event -> event.kind() == EventView.Kind.CONFIG)
                .forEach(event -> LOG.warn("{} {}", event.subject(), event.message()));
        if (!effects.events().isEmpty()) {
            eventLog.publish(effects.events());
        }
    }

    /** Blocks until the hints that wait have been tried. */
    void storeHintsAndEnd() {
        end(new UnavailableException("the application is stopping"));
        threads.await(hints.last().exceptionally(failure -> null));
    }

    @Override
    public void close() {
        end(new UnavailableException("this node no longer leads"));
        queue.close();
        records.close();
        hints.close();
    }
}
