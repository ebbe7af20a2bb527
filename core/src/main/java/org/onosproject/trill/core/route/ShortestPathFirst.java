package org.onosproject.trill.core.route;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;

import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.PriorityQueue;
import java.util.function.BiPredicate;

/** Least costs from a source, on flat arrays that serve many searches of one graph. */
final class ShortestPathFirst {
    private final int[][] neighbours;
    private final long[][] costs;
    private final boolean uniform;

    ShortestPathFirst(Graph graph, BiPredicate<Integer, Arc> usable) {
        neighbours = new int[graph.size()][];
        costs = new long[graph.size()][];
        for (int from = 0; from < graph.size(); from++) {
            Integer near = from;
            List<Arc> arcs =
                    graph.arcs(from).stream()
                            .filter(arc -> usable.test(near, arc))
                            .collect(toImmutableList());
            neighbours[from] = arcs.stream().mapToInt(Arc::to).toArray();
            costs[from] = arcs.stream().mapToLong(Arc::cost).toArray();
        }
        LongSummaryStatistics all =
                Arrays.stream(costs).flatMapToLong(Arrays::stream).summaryStatistics();
        uniform = all.getMin() >= all.getMax();
    }

    /** Each RBridge's cost from the nearest of the sources. */
    long[] from(int... sources) {
        long[] distance = new long[neighbours.length];
        Arrays.fill(distance, Graph.UNREACHABLE);
        for (int source : sources) {
            distance[source] = 0;
        }
        if (uniform) {
            breadthFirst(sources, distance);
        } else {
            dijkstra(sources, distance);
        }
        return distance;
    }

    /**
     * With equal costs the first way found is a shortest, so the search ends when all are found.
     */
    private void breadthFirst(int[] sources, long[] distance) {
        int[] queue = Arrays.copyOf(sources, distance.length);
        int found = sources.length;
        for (int next = 0; next < found && found < queue.length; next++) {
            int from = queue[next];
            for (int to : neighbours[from]) {
                if (distance[to] == Graph.UNREACHABLE) {
                    distance[to] = distance[from] + costs[from][0];
                    queue[found++] = to;
                }
            }
        }
    }

    private void dijkstra(int[] sources, long[] distance) {
        PriorityQueue<Candidate> candidates = new PriorityQueue<>(comparingLong(c -> c.distance));
        for (int source : sources) {
            candidates.add(new Candidate(source, 0));
        }
        while (!candidates.isEmpty()) {
            Candidate nearest = candidates.remove();
            int from = nearest.index;
            if (nearest.distance > distance[from]) {
                continue;
            }
            for (int i = 0; i < neighbours[from].length; i++) {
                int to = neighbours[from][i];
                long through = nearest.distance + costs[from][i];
                if (through < distance[to]) {
                    distance[to] = through;
                    candidates.add(new Candidate(to, through));
                }
            }
        }
    }

    private static final class Candidate {
        final int index;
        final long distance;

        Candidate(int index, long distance) {
            this.index = index;
            this.distance = distance;
        }
    }
}
