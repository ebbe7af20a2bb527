package org.onosproject.trill.bench;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.concurrent.TimeUnit;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.core.plan.Attachment;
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
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** One switch joins or leaves a campus that is already planned. Each iteration takes another. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 3)
@Measurement(iterations = 10)
@Fork(
        value = 1,
        jvmArgs = {"-Xms4g", "-Xmx4g", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the setup.
public class JoinBenchmark {
    @Param public Shape shape;

    @Param("1000")
    public int rbridges;

    @Param("100000")
    public int labels;

    private final ListMultimap<Attachment, MacAddress> stations = ArrayListMultimap.create();
    private Workload workload;

    @Setup
    public void plan() {
        workload = new Workload(shape, rbridges, labels, stations::put);
        workload.replan();
        System.gc();
    }

    @Benchmark
    public int join(Absent absent) {
        return absent.joiner.join();
    }

    @Benchmark
    public int joinTrunkByTrunk(Absent absent) {
        return absent.joiner.joinTrunkByTrunk();
    }

    @Benchmark
    @Warmup(iterations = 1)
    @Measurement(iterations = 3)
    public int joinAsRoot(Absent absent) {
        return absent.joiner.joinAsRoot();
    }

    @Benchmark
    public int leave(Present present) {
        return present.joiner.leave();
    }

    /** A switch that has left. */
    @State(Scope.Benchmark)
    public static class Absent {
        private Joiner joiner;

        @Setup(Level.Iteration)
        public void leave(JoinBenchmark campus) {
            joiner = new Joiner(campus.workload, campus.stations);
            joiner.leave();
        }

        @TearDown(Level.Iteration)
        public void check() {
            joiner.finish();
        }
    }

    /** A switch that is about to leave. */
    @State(Scope.Benchmark)
    public static class Present {
        private Joiner joiner;

        @Setup(Level.Iteration)
        public void choose(JoinBenchmark campus) {
            joiner = new Joiner(campus.workload, campus.stations);
        }

        @TearDown(Level.Iteration)
        public void check() {
            joiner.join();
            joiner.finish();
        }
    }
}
