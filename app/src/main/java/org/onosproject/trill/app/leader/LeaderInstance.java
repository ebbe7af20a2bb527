package org.onosproject.trill.app.leader;

import java.util.concurrent.CompletableFuture;
import org.onosproject.trill.app.cluster.CallHandlers;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/** One term of this node as the leader: its event loop, and the work beside it that may block. */
final class LeaderInstance implements AutoCloseable {
    /** In case that an event of the storage is lost. */
    private static final long CHECK_INTERVAL = 2000;

    private final LeaderEventLoop loop;
    private final ConfigSync config;
    private final CallHandlers handlers;
    private final OnosUpkeep.Term upkeep;
    private final ProblemWatch problems;
    private final TaskQueue queue;
    private final TaskQueue problemQueue;
    private final Runnable housekeepingSoon;

    /** Housekeeping runs after each change of the configuration, and at intervals. It may block. */
    LeaderInstance(
            Threads threads,
            LeaderEventLoop loop,
            ConfigSync config,
            CallHandlers handlers,
            OnosUpkeep.Term upkeep,
            ProblemWatch problems,
            Runnable housekeeping) {
        this.loop = loop;
        this.config = config;
        this.handlers = handlers;
        this.upkeep = upkeep;
        this.problems = problems;
        problemQueue = threads.queue(Threads.Pool.IO);
        queue = threads.queue(Threads.Pool.IO);
        housekeepingSoon = queue.coalescing(housekeeping);
    }

    void start() {
        loop.start();
        upkeep.start();
        queue.repeat(CHECK_INTERVAL, this::keysChanged);
        problemQueue.repeat(ProblemWatch.INTERVAL, () -> problems.look(problemQueue));
    }

    LeaderEventLoop loop() {
        return loop;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The next check repeats a read that fails.
    void configChanged() {
        config.refresh().thenRun(upkeep::configChanged);
        housekeepingSoon.run();
    }

    /** Reads the configuration again too, since that says which key signs. */
    void keysChanged() {
        config.expectOtherKeys();
        configChanged();
    }

    /**
     * Completes once the campus has every write that was acknowledged before. That also keeps a
     * leader which is cut off from the storage from giving old answers.
     */
    CompletableFuture<CallHandlers> handlers() {
        return config.refresh().thenApply(done -> handlers);
    }

    /** Closes it once its hints are stored, so that a successor has nothing to learn again. */
    void handOver() {
        loop.storeHintsAndEnd();
        close();
    }

    @Override
    public void close() {
        loop.close();
        queue.close();
        problemQueue.close();
        upkeep.close();
        config.close();
        handlers.close();
    }
}
