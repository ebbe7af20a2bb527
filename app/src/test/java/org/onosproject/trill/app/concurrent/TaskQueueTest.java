package org.onosproject.trill.app.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.app.sim.Simulation;

class TaskQueueTest {
    private final Simulation time = new Simulation();
    private final TaskQueue queue = time.newThreads().queue(Threads.Pool.IO);
    private final List<Object> ran = new ArrayList<>();

    @Test
    void aPeriodicTaskOutlastsAnErrorButNotItsQueue() {
        queue.repeat(
                100,
                () -> {
                    ran.add(time.now());
                    throw new OutOfMemoryError("each time");
                });
        time.run(250);
        queue.close();
        time.run(1000);

        assertThat(ran).containsExactly(1000L, 1100L, 1200L);
    }

    @Test
    void aTaskThatBlocksHoldsUpItsOwnQueueOnly() {
        queue.execute(
                () -> {
                    time.run(500);
                    ran.add("first");
                });
        queue.execute(() -> ran.add("second"));
        time.newThreads().queue(Threads.Pool.IO).after(10, () -> ran.add("elsewhere"));
        time.run(1000);

        assertThat(ran).containsExactly("elsewhere", "first", "second");
    }

    @Test
    void triggersCountAsOneUntilTheTaskStarts() {
        Runnable trigger = queue.coalescing(() -> ran.add(time.now()));
        trigger.run();
        trigger.run();
        time.run(5);
        trigger.run();
        time.run(5);

        assertThat(ran).containsExactly(1000L, 1005L);
    }

    @Test
    void closingInterruptsATaskOnRealThreads() {
        try (ThreadPools threads = new ThreadPools()) {
            TaskQueue real = threads.queue(Threads.Pool.IO);
            CompletableFuture<Void> started = new CompletableFuture<>();
            CompletableFuture<Void> blocked =
                    CompletableFuture.runAsync(
                            () -> {
                                started.complete(null);
                                threads.await(new CompletableFuture<>());
                            },
                            real);
            threads.await(started);
            real.close();

            assertThatThrownBy(() -> threads.await(blocked))
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContaining("interrupted");
        }
    }
}
