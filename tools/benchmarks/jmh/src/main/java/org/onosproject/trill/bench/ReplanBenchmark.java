package org.onosproject.trill.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.ImmutableTopology;
import org.onosproject.trill.core.route.Topology;
import org.onosproject.trill.core.route.Trunk;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** One event in a campus that is already planned, through to the last wave that it causes. */
@State(Scope.Benchmark)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@BenchmarkMode(Mode.AverageTime)
@Fork(
        value = 1,
        jvmArgs = {"-Xms4g", "-Xmx4g", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the setup.
public class ReplanBenchmark {
    @Param public Shape shape;

    @Param("1000")
    public int rbridges;

    @Param("100000")
    public int labels;

    private Workload workload;
    private Planner planner;
    private Endpoint spare;
    private Label visited;
    private MacAddress visitor;

    @Setup
    public void plan() {
        workload = new Workload(shape, rbridges, labels);
        planner = workload.planner;
        workload.replan();
        spare = workload.freeEndpoint();
        visited = workload.attachments.get(0).label();
        visitor = workload.anyAddress();
        System.gc();
    }

    /** A station is learned, and the previous one ages out, so that their number stays the same. */
    @Benchmark
    public int station() {
        planner.removeStation(visited, visitor);
        Attachment at = workload.any(workload.attachments);
        visited = at.label();
        visitor = workload.anyAddress();
        planner.putStation(visited, visitor, at.endpoint());
        return workload.replan();
    }

    /** A port that has stations loses its VLAN to a port of another RBridge, and gets it back. */
    @Benchmark
    @OperationsPerInvocation(2)
    public int appointment() {
        Attachment old = workload.any(workload.attachments);
        planner.detach(old.endpoint());
        planner.attach(ImmutableAttachment.copyOf(old).withEndpoint(spare));
        int changes = workload.replan();
        planner.detach(spare);
        planner.attach(old);
        return changes + workload.replan();
    }

    /** A port's VLAN is mapped to another label, and back. */
    @Benchmark
    @OperationsPerInvocation(2)
    public int mapping() {
        Attachment old = workload.any(workload.attachments);
        Label other;
        do {
            other = workload.any(workload.attachments).label();
        } while (other.equals(old.label()));
        planner.attach(ImmutableAttachment.copyOf(old).withLabel(other));
        int changes = workload.replan();
        planner.attach(old);
        return changes + workload.replan();
    }

    /** A trunk of a distribution tree fails. Any other trunk would change fewer entries. */
    @Benchmark
    @BenchmarkMode(Mode.SingleShotTime)
    @Warmup(iterations = 3)
    @Measurement(iterations = 10)
    public int trunk(Failure failure) {
        planner.setTopology(failure.topology);
        return workload.replan();
    }

    /** The topology without one trunk. */
    @State(Scope.Benchmark)
    public static class Failure {
        private Topology topology;

        @Setup(Level.Iteration)
        public void choose(ReplanBenchmark campus) {
            Workload workload = campus.workload;
            ConnectPoint end =
                    workload.any(workload.any(campus.planner.trees()).branches()).child();
            List<Trunk> trunks = new ArrayList<>(workload.topology.trunks());
            trunks.removeIf(trunk -> trunk.ends().containsKey(end));
            topology = ImmutableTopology.of(workload.topology.nodes(), trunks);
        }

        @TearDown(Level.Iteration)
        public void restore(ReplanBenchmark campus) {
            campus.planner.setTopology(campus.workload.topology);
            campus.workload.replan();
        }
    }
}
