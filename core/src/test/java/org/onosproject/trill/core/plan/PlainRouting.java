package org.onosproject.trill.core.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.onosproject.trill.core.plan.PlainNetwork.Link;
import org.onosproject.trill.core.plan.PlainNetwork.RBridge;

/**
 * The routes and trees of RFC 6325 section 4.5, RFC 7780 sections 2 and 3, and RFC 7172, written
 * down as plainly as possible. A vertex is a 7-octet IS-IS ID, and a pseudonode is a vertex like
 * any other. It uses no class of the product.
 */
final class PlainRouting {
    /** The RBridges that the first one reaches. */
    final List<RBridge> reached = new ArrayList<>();

    final List<PlainTree> trees = new ArrayList<>();
    private final PlainNetwork network;
    private final List<Edge> edges = new ArrayList<>();
    private final Map<Long, RBridge> rbridges = new HashMap<>();
    private final Map<Long, Map<Long, Long>> distances = new HashMap<>();
    private int commonTrees;

    PlainRouting(PlainNetwork network) {
        this.network = network;
        network.rbridges.forEach(rbridge -> rbridges.put(vertex(rbridge), rbridge));
        network.links.forEach(this::addEdges);
        for (RBridge rbridge : network.rbridges) {
            if (distance(network.rbridges.get(0), rbridge) >= 0) {
                reached.add(rbridge);
            }
        }
        chooseRoots();
    }

    /** It is negative if there is no path. */
    long distance(RBridge from, RBridge to) {
        return from(vertex(from)).getOrDefault(vertex(to), -1L);
    }

    /** The first step of each shortest path. */
    List<Step> nextHops(RBridge from, RBridge to) {
        List<Step> steps = new ArrayList<>();
        for (Link link : network.links) {
            int metric = link.metrics.getOrDefault(from, PlainNetwork.UNUSABLE);
            for (RBridge next : link.metrics.keySet()) {
                if (metric != PlainNetwork.UNUSABLE
                        && (next == to || !next.overloaded)
                        && distance(next, to) >= 0
                        && metric + distance(next, to) == distance(from, to)) {
                    steps.add(new Step(link, next));
                }
            }
        }
        return steps;
    }

    /** Whether a label may take every shortest path. */
    boolean routeCarries(String label, RBridge from, RBridge to) {
        return nextHops(from, to).stream()
                .allMatch(step -> carries(label, step.link) && routeCarries(label, step.to, to));
    }

    /** The trees that a label may use (RFC 7172 section 5.1, step C). */
    List<PlainTree> treesFor(String label) {
        List<PlainTree> fit = new ArrayList<>(trees);
        fit.removeIf(tree -> tree.root.singleTag);
        return network.rfc && PlainNetwork.isFine(label) && !fit.isEmpty()
                ? fit
                : trees.subList(0, commonTrees);
    }

    /** Step A1 of the same section. */
    boolean carries(String label, Link link) {
        return !network.rfc
                || !PlainNetwork.isFine(label)
                || link.metrics.keySet().stream().noneMatch(end -> end.singleTag);
    }

    private void addEdges(Link link) {
        link.metrics.forEach(
                (end, metric) -> {
                    if (link.pseudonode != 0) {
                        edges.add(new Edge(vertex(end), link.pseudonode, metric, link));
                        edges.add(new Edge(link.pseudonode, vertex(end), 0, link));
                        return;
                    }
                    for (RBridge other : link.metrics.keySet()) {
                        if (other != end) {
                            edges.add(new Edge(vertex(end), vertex(other), metric, link));
                        }
                    }
                });
        edges.removeIf(edge -> edge.metric == PlainNetwork.UNUSABLE);
    }

    private void chooseRoots() {
        Map<Integer, RBridge> holders = new HashMap<>();
        int supported = Integer.MAX_VALUE;
        for (RBridge rbridge : reached) {
            supported = Math.min(supported, Math.max(1, rbridge.maxTrees));
            if (!rbridge.overloaded) {
                rbridge.nicknames.keySet().forEach(nickname -> holders.put(nickname, rbridge));
            }
        }
        List<Integer> ranked = new ArrayList<>(holders.keySet());
        ranked.sort(
                Comparator.<Integer>comparingInt(name -> -holders.get(name).nicknames.get(name))
                        .thenComparingInt(name -> -holders.get(name).id)
                        .thenComparingInt(name -> -name));
        RBridge rb1 = holders.get(ranked.get(0));
        int k = Math.min(Math.max(1, rb1.treesWanted), supported);
        boolean allZero =
                ranked.stream().allMatch(name -> holders.get(name).nicknames.get(name) == 0);
        List<Integer> candidates = new ArrayList<>(rb1.treeRoots);
        for (int name : ranked) {
            if (holders.get(name).nicknames.get(name) > 0 || (allZero && name == ranked.get(0))) {
                candidates.add(name);
            }
        }
        List<Integer> roots = new ArrayList<>();
        for (Integer name : candidates) {
            if (roots.size() < k && holders.containsKey(name) && !roots.contains(name)) {
                roots.add(name);
            }
        }
        commonTrees = roots.size();
        if (network.rfc && roots.stream().allMatch(name -> holders.get(name).singleTag)) {
            ranked.stream()
                    .filter(name -> !holders.get(name).singleTag)
                    .limit(1)
                    .forEach(roots::add);
        }
        roots.forEach(name -> trees.add(new PlainTree(trees.size() + 1, name, holders.get(name))));
    }

    private Map<Long, Long> from(long source) {
        return distances.computeIfAbsent(source, this::bellmanFord);
    }

    private Map<Long, Long> bellmanFord(long source) {
        Map<Long, Long> distance = new HashMap<>(Map.of(source, 0L));
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Edge edge : edges) {
                if (distance.containsKey(edge.from) && mayUse(source, edge)) {
                    long through = distance.get(edge.from) + edge.metric;
                    if (through < distance.getOrDefault(edge.to, Long.MAX_VALUE)) {
                        distance.put(edge.to, through);
                        changed = true;
                    }
                }
            }
        }
        return distance;
    }

    private boolean mayUse(long source, Edge edge) {
        return edge.from == source
                || !rbridges.containsKey(edge.from)
                || !rbridges.get(edge.from).overloaded;
    }

    private static long vertex(RBridge rbridge) {
        return (long) rbridge.id << 8;
    }

    /** One distribution tree. */
    final class PlainTree {
        final int number;
        final int nickname;
        final RBridge root;
        private final Map<Long, Edge> toParent = new HashMap<>();

        PlainTree(int number, int nickname, RBridge root) {
            this.number = number;
            this.nickname = nickname;
            this.root = root;
            Map<Long, Long> distance = from(vertex(root));
            Map<Long, TreeSet<Long>> parents = new TreeMap<>();
            for (Edge edge : edges) {
                if (isShortest(edge, distance)) {
                    parents.computeIfAbsent(edge.to, absent -> new TreeSet<>()).add(edge.from);
                }
            }
            parents.forEach(
                    (child, all) -> {
                        int j = network.rfc ? number - 1 : number;
                        long parent = new ArrayList<>(all).get(j % all.size());
                        toParent.put(child, link(parent, child, distance));
                    });
        }

        /** The steps from one RBridge to another. A pseudonode takes no step of its own. */
        List<Step> path(RBridge from, RBridge to) {
            List<Edge> up = towardsRoot(from);
            List<Edge> down = towardsRoot(to);
            List<Edge> shared = new ArrayList<>(up);
            shared.retainAll(down);
            up.removeAll(shared);
            down.removeAll(shared);
            Collections.reverse(down);
            List<Step> steps = new ArrayList<>();
            up.forEach(edge -> steps.add(new Step(edge.link, rbridges.get(edge.from))));
            down.forEach(edge -> steps.add(new Step(edge.link, rbridges.get(edge.to))));
            steps.removeIf(step -> step.to == null);
            return steps;
        }

        boolean carries(String label, RBridge from, RBridge to) {
            return path(from, to).stream()
                    .allMatch(step -> PlainRouting.this.carries(label, step.link));
        }

        private List<Edge> towardsRoot(RBridge from) {
            List<Edge> way = new ArrayList<>();
            for (Edge edge = toParent.get(vertex(from));
                    edge != null;
                    edge = toParent.get(edge.from)) {
                way.add(edge);
            }
            return way;
        }

        private boolean isShortest(Edge edge, Map<Long, Long> distance) {
            return distance.containsKey(edge.from)
                    && mayUse(vertex(root), edge)
                    && distance.get(edge.from) + edge.metric == distance.get(edge.to);
        }

        /** Parallel links are the two RBridges' own affair. Two of ours take the first cheapest. */
        private Edge link(long parent, long child, Map<Long, Long> distance) {
            List<Edge> parallel = new ArrayList<>(edges);
            parallel.removeIf(edge -> edge.from != parent || edge.to != child);
            if (isFirstCampus(parent) && isFirstCampus(child)) {
                return parallel.stream()
                        .filter(edge -> isShortest(edge, distance))
                        .findFirst()
                        .orElseThrow();
            }
            return Collections.max(
                    parallel, Comparator.comparingLong(edge -> edge.link.preference));
        }

        private boolean isFirstCampus(long vertex) {
            return rbridges.containsKey(vertex)
                    && rbridges.get(vertex).owner == PlainNetwork.Owner.FIRST;
        }
    }

    /** Over a link, to an RBridge. */
    static final class Step {
        final Link link;
        final RBridge to;

        Step(Link link, RBridge to) {
            this.link = link;
            this.to = to;
        }
    }

    private static final class Edge {
        final long from;
        final long to;
        final int metric;
        final Link link;

        Edge(long from, long to, int metric, Link link) {
            this.from = from;
            this.to = to;
            this.metric = metric;
            this.link = link;
        }
    }
}
