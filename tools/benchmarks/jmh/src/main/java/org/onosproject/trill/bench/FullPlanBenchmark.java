package org.onosproject.trill.bench;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Every entry of every switch, from inputs that the planner has already been given. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 1)
@Measurement(iterations = 3)
@Fork(
        value = 1,
        jvmArgs = {"-Xms4g", "-Xmx4g", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the setup.
public class FullPlanBenchmark {
    @Param public Shape shape;

    @Param("1000")
    public int rbridges;

    @Param({"10000", "100000"})
    public int labels;

    /** Static, because JMH drops its states before it lets a profiler weigh the last iteration. */
    private static Workload workload;

    @Setup(Level.Iteration)
    public void build() {
        workload = new Workload(shape, rbridges, labels);
        // Otherwise the collection of the previous plan would be charged to this one.
        System.gc();
    }

    @Benchmark
    public int full() {
        return workload.replan();
    }
}
