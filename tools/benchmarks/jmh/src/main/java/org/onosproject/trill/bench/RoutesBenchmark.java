package org.onosproject.trill.bench;

import java.util.concurrent.TimeUnit;
import org.jgrapht.alg.shortestpath.DijkstraShortestPath;
import org.jgrapht.graph.DefaultEdge;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Paths;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** All routes of a campus. Each side starts from a graph in its own form. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
// Otherwise whichever side allocates more would also pay for the first use of each page.
@Fork(
        value = 1,
        jvmArgs = {"-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the setup.
public class RoutesBenchmark {
    @Param public Shape shape;

    @Param("1000")
    public int rbridges;

    private Graph graph;
    private org.jgrapht.Graph<Integer, DefaultEdge> theirs;

    @Setup
    public void build() {
        graph = new Graph(shape.topology(rbridges), Profile.DRAFT);
        theirs = shape.graph(rbridges);
    }

    /** Every equal-cost next hop of every pair. */
    @Benchmark
    public Paths trill() {
        return new Paths(graph);
    }

    /** One shortest path of every pair. */
    @Benchmark
    public void jgrapht(Blackhole sink) {
        DijkstraShortestPath<Integer, DefaultEdge> dijkstra = new DijkstraShortestPath<>(theirs);
        theirs.vertexSet().forEach(source -> sink.consume(dijkstra.getPaths(source)));
    }
}
