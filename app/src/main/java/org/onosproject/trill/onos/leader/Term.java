package org.onosproject.trill.onos.leader;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.Effects;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Threads;
import org.onosproject.trill.onos.cluster.Channels;
import org.onosproject.trill.onos.cluster.ImmutableEventBatch;
import org.onosproject.trill.onos.cluster.PuntBatch;
import org.onosproject.trill.onos.cluster.PuntQueue;
import org.onosproject.trill.onos.cluster.Report;
import org.onosproject.trill.onos.store.Hints;
import org.onosproject.trill.onos.store.RecordLog;
import org.onosproject.trill.onos.store.Settings;

/**
 * One term of this node as the leader: the one thread around the {@link Campus}. Reports come
 * first, then frames, then questions. If anything fails the term ends, and the next starts from the
 * records.
 */
final class Term implements AutoCloseable {
    static final int TICK = 50;

    private static final int MAX_EVENTS = 16_384;
    private static final int MAX_QUESTIONS = 64;
    private static final int TAKES_OF_LESSONS = 4;
    private static final long ANSWER_WITHIN = 30_000;

    private final Channels channels;
    private final Campus campus;
    private final Members members;
    private final RecordWriter records;
    private final RecordWriter hints;
    private final Threads thread = new Threads("campus", 1);
    private final BlockingQueue<Runnable> events = new LinkedBlockingQueue<>(MAX_EVENTS);
    private final BlockingQueue<Runnable> questions = new ArrayBlockingQueue<>(MAX_QUESTIONS);
    private final PuntQueue punts = new PuntQueue();

    /**
     * Copies of frames from new stations. They wait for the tick, so that many share one update.
     */
    private final PuntQueue lessons = new PuntQueue();

    private final Semaphore work = new Semaphore(0);
    private final CompletableFuture<RuntimeException> end = new CompletableFuture<>();
    private final long epoch = System.currentTimeMillis() - Threads.now();

    /** When a switch was last being read, or none was connected. */
    private volatile long lastReading = Threads.now();

    /** Completes when a successor would build the plan that the switches have been sent. */
    private CompletableFuture<?> planStored = CompletableFuture.completedFuture(true);

    private long version = -1;
    private long puntsDropped;
    private long nextTick;

    Term(Onos onos, Channels channels, RecordLog log, Hints hintLog, CampusConfig config) {
        this.channels = channels;
        byte[] secret = Secret.of(log);
        Map<String, String> stored = hintLog.all();
        stored.putAll(log.records());
        campus = new Campus(config, secret, stored, now());
        members = new Members(campus, log.term(), report -> isEntitled(onos, report));
        records = new RecordWriter("records", log::append, end::complete);
        hints = new RecordWriter("hints", hintLog::store, end::complete);
    }

    /** Only its master speaks for a switch, but one that cannot connect has none. */
    private static boolean isEntitled(Onos onos, Report report) {
        return report.master().equals(onos.mastership().getMasterFor(report.device()))
                || (report.state() == Report.State.UNSUPPORTED
                        && !onos.devices().isAvailable(report.device()));
    }

    void start() {
        thread.execute(this::run);
    }

    /** Completes with the reason. */
    CompletableFuture<RuntimeException> end() {
        return end;
    }

    long lastReading() {
        return lastReading;
    }

    void configure(Settings settings, CampusConfig config) {
        boolean taken =
                post(
                        () -> {
                            campus.configure(config, now());
                            members.setRulesRemoved(settings.rulesRemoved(), now());
                            version = settings.config().version();
                        });
        if (!taken) {
            throw new UnavailableException("the leader is overloaded");
        }
    }

    void reported(Report report) {
        post(() -> members.reported(report, now()));
    }

    void disconnected(DeviceId device) {
        post(() -> members.disconnected(device, now()));
    }

    void removed(DeviceId device) {
        post(
                () -> {
                    members.disconnected(device, now());
                    campus.switchRemoved(device, now());
                });
    }

    /** Returns when that is stored. */
    void dismissTrunk(ConnectPoint port) {
        if (!post(() -> campus.dismissTrunk(port, now()))) {
            throw new UnavailableException("the leader is overloaded");
        }
        if (!await(ask(present -> records.last()))) {
            throw new UnavailableException("the records could not be stored");
        }
    }

    void received(PuntBatch batch) {
        batch.punts()
                .forEach(punt -> (punt.reason() == Punt.Reason.LEARN ? lessons : punts).add(punt));
        if (!batch.dropped().isEmpty()) {
            post(() -> batch.dropped().forEach(this::count));
        }
        work.release();
    }

    private void count(Drops drops) {
        puntsDropped += drops.cause() == Drops.Cause.QUEUE_FULL ? drops.frames() : 0;
        campus.dropped(drops, now());
    }

    /** A report that finds the queue full is dropped: the next one says it all again. */
    private boolean post(Runnable event) {
        boolean taken = events.offer(event);
        work.release();
        return taken;
    }

    /** Asks on the campus's thread, once all earlier events have had their effects. */
    <T> T ask(Function<Present, T> question) {
        CompletableFuture<T> answer = new CompletableFuture<>();
        Runnable task =
                () -> {
                    try {
                        answer.complete(
                                question.apply(
                                        new Present(
                                                campus,
                                                members,
                                                version,
                                                planStored.isDone(),
                                                puntsDropped,
                                                now())));
                    } catch (RuntimeException e) {
                        answer.completeExceptionally(e);
                    }
                };
        if (!questions.offer(task)) {
            throw new UnavailableException(
                    "the leader has " + MAX_QUESTIONS + " questions to answer already");
        }
        work.release();
        return await(answer);
    }

    private <T> T await(CompletableFuture<T> answer) {
        try {
            for (long waited = 0; waited < ANSWER_WITHIN && !end.isDone(); waited += TICK) {
                try {
                    return answer.get(TICK, TimeUnit.MILLISECONDS);
                } catch (TimeoutException stillWaiting) {
                    // Look again whether the term has ended.
                }
            }
            throw new UnavailableException(
                    end.isDone() ? "the leader's term has ended" : "the leader is overloaded");
        } catch (ExecutionException e) {
            Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
            throw new IllegalStateException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UnavailableException("the call was interrupted", e);
        }
    }

    private void run() {
        try {
            while (!end.isDone()) {
                if (events.isEmpty() && punts.isEmpty() && questions.isEmpty()) {
                    boolean unused = work.tryAcquire(nextTick - now(), TimeUnit.MILLISECONDS);
                }
                work.drainPermits();
                turn();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException e) {
            end.complete(e);
        } finally {
            end.complete(new IllegalStateException("the campus's thread has stopped"));
        }
    }

    private void turn() throws InterruptedException {
        Runnable question = questions.poll();
        int waiting = events.size();
        for (int i = 0; i < waiting; i++) {
            events.remove().run();
        }
        if (waiting > 0) {
            carryOut(campus.flush(now()));
        }
        List<Punt> frames = punts.take();
        frames.forEach(punt -> campus.received(punt, now()));
        boolean ticks = now() >= nextTick;
        if (ticks) {
            tick();
        }
        if (ticks || !frames.isEmpty()) {
            carryOut(campus.flush(now()));
        }
        if (question != null) {
            question.run();
        }
    }

    private void tick() {
        nextTick = now() + TICK;
        for (int take = 0; take < TAKES_OF_LESSONS; take++) {
            lessons.take().forEach(punt -> campus.received(punt, now()));
        }
        punts.takeDropped().forEach(this::count);
        lessons.takeDropped().forEach(this::count);
        members.tick(now());
        campus.tick(now());
        if (members.all().isEmpty() || members.all().stream().anyMatch(Member::isBeingRead)) {
            lastReading = Threads.now();
        }
    }

    private void carryOut(Effects effects) throws InterruptedException {
        records.store(effects.records());
        if (effects.opensGates()) {
            records.await();
        }
        if (end.isDone()) {
            return;
        }
        members.orders(effects, now()).forEach(channels.orders::send);
        hints.store(effects.hints());
        if (!effects.updates().isEmpty()) {
            planStored = CompletableFuture.allOf(records.last(), hints.last());
        }
        if (!effects.events().isEmpty()) {
            channels.events.sendToAll(ImmutableEventBatch.of(effects.events()));
        }
    }

    private long now() {
        return epoch + Threads.now();
    }

    /** Ends it, once the hints that wait have been tried. */
    void handOver() {
        thread.close();
        hints.last().join();
        close();
    }

    @Override
    public void close() {
        end.complete(new UnavailableException("this node no longer leads"));
        thread.close();
        records.close();
        hints.close();
    }
}
