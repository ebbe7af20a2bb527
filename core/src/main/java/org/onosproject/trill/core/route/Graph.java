package org.onosproject.trill.core.route;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;
import static java.util.Comparator.naturalOrder;
import static java.util.Comparator.nullsFirst;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;

/** A topology with its RBridges numbered from 0, in order of system ID. */
public final class Graph {
    /** The cost where there is no way. It is small enough that a sum of two does not overflow. */
    public static final long UNREACHABLE = Long.MAX_VALUE / 4;

    /** The penalty for a drained RBridge. It exceeds the cost of any path of ordinary trunks. */
    static final long DRAINED = 1L << 36;

    /**
     * The penalty for a single-tag RBridge. It exceeds the cost of any path through drained
     * RBridges (RFC 7172 section 5.1, step A2).
     */
    static final long SINGLE_TAG = 1L << 48;

    private static final Comparator<Arc> BY_PORT =
            Comparator.<Arc>comparingLong(arc -> arc.port().toLong()).thenComparingInt(Arc::to);

    private final Profile profile;
    private final boolean standard;
    private final ImmutableList<Node> nodes;
    private final Map<DeviceId, Integer> indexes = new HashMap<>();
    private final Map<Nickname, Node> holders = new HashMap<>();
    private final List<List<Arc>> adjacencies = new ArrayList<>();
    private final List<List<Arc>> arcs = new ArrayList<>();
    private final int[] parts;
    private final int[] labelledParts;
    private final boolean symmetric;
    private final boolean allCarryLabels;
    private final boolean mayLoseFrames;
    private final BitSet onLan = new BitSet();
    private int lans;

    public Graph(Topology topology, Profile profile) {
        this.profile = profile;
        standard = topology.standard();
        nodes =
                topology.nodes().stream()
                        .sorted(
                                comparingLong(Node::systemId)
                                        .thenComparing(Node::nickname, nullsFirst(naturalOrder())))
                        .collect(toImmutableList());
        nodes.forEach(this::add);
        topology.trunks().forEach(this::add);
        adjacencies.replaceAll(list -> ImmutableList.sortedCopyOf(BY_PORT, list));
        for (List<Arc> all : adjacencies) {
            arcs.add(
                    all.stream()
                            .filter(arc -> arc.cost() < UNREACHABLE)
                            .collect(toImmutableList()));
        }
        parts = components((from, arc) -> passes(from, arc.to()) && passes(arc.to(), from));
        joinOverloaded();
        allCarryLabels = !anyArc(arc -> !arc.carriesLabels());
        labelledParts =
                standard || allCarryLabels ? parts : components((from, arc) -> arc.carriesLabels());
        symmetric = !anyArc(arc -> arc.cost() != arc.reverseCost());
        mayLoseFrames = standard && anyArc(this::isObstacle);
    }

    public Profile profile() {
        return profile;
    }

    /** See {@link Topology#standard}. */
    public boolean standard() {
        return standard;
    }

    public int size() {
        return nodes.size();
    }

    public ImmutableList<Node> nodes() {
        return nodes;
    }

    public Node node(int index) {
        return nodes.get(index);
    }

    /** The nickname of an RBridge that is known to have one: ours, a root or a label's member. */
    public Nickname nickname(int index) {
        return requireNonNull(node(index).nickname());
    }

    /** The node that has a nickname. */
    public Optional<Node> holder(Nickname nickname) {
        return Optional.ofNullable(holders.get(nickname));
    }

    /** The indexes of our own switches. */
    public IntStream own() {
        return IntStream.range(0, size()).filter(index -> !node(index).foreign());
    }

    /** The switch's index, which is negative if the switch is not in the topology. */
    public int indexOf(DeviceId device) {
        return indexes.getOrDefault(device, -1);
    }

    /** The ways out of an RBridge, in port order. */
    public List<Arc> arcs(int from) {
        return arcs.get(from);
    }

    /** The same, and the adjacencies over which paths only lead to it. */
    public List<Arc> adjacencies(int of) {
        return adjacencies.get(of);
    }

    /** Whether any of its trunks is a {@link Arc#lan LAN}. */
    public boolean isOnLan(int index) {
        return onLan.get(index);
    }

    /** The same number for RBridges that share their trees. */
    public int part(int index) {
        return parts[index];
    }

    /**
     * The same number for RBridges that can exchange a label's frames. If the graph {@link
     * #mayLoseFrames}, the routes and trees decide that for each pair of them.
     */
    public int part(int index, Label label) {
        return label.isFine() ? labelledPart(index) : part(index);
    }

    /**
     * Whether a shortest path or a tree may fail to carry frames within a part. A standard topology
     * leaves no freedom to avoid that.
     */
    public boolean mayLoseFrames() {
        return mayLoseFrames;
    }

    /** Whether every arc {@link Arc#carriesLabels carries labels}. */
    public boolean allCarryLabels() {
        return allCarryLabels;
    }

    int labelledPart(int index) {
        return labelledParts[index];
    }

    /** Whether each arc costs the same in both directions. */
    boolean symmetric() {
        return symmetric;
    }

    boolean overloaded(int index) {
        return standard && node(index).overloaded();
    }

    /** Whether two nodes stand for one RBridge, which has a node for each of its nicknames. */
    boolean sameRBridge(int one, int other) {
        return node(one).systemId() == node(other).systemId();
    }

    /** Whether a path may go on from a node to another, although it did not start there. */
    boolean passes(int through, int to) {
        return !overloaded(through) || sameRBridge(through, to);
    }

    /** The place of one of an RBridge's {@link #adjacencies}. It is negative if there is none. */
    int position(int of, PortNumber port, int to) {
        List<Arc> all = adjacencies(of);
        int low = 0;
        int high = all.size() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            Arc arc = all.get(middle);
            int order = Long.compare(arc.port().toLong(), port.toLong());
            if (order == 0 && arc.to() == to) {
                return middle;
            } else if (order < 0 || (order == 0 && arc.to() < to)) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return -1;
    }

    /** The 7-octet IS-IS ID of what an arc leads to first: an RBridge, or a LAN's pseudonode. */
    long isisId(Arc arc) {
        return arc.pseudonode() == 0 ? node(arc.to()).systemId() << Byte.SIZE : arc.pseudonode();
    }

    private void add(Node node) {
        Nickname nickname = node.nickname();
        checkArgument(
                standard || !node.foreign(),
                "%s is foreign, but the topology is not standard",
                node.device());
        checkArgument(
                nickname != null || node.foreign(), "our switch %s has no nickname", node.device());
        indexes.put(node.device(), adjacencies.size());
        adjacencies.add(new ArrayList<>());
        if (nickname != null) {
            holders.put(nickname, node);
        }
    }

    private void add(Trunk trunk) {
        List<ConnectPoint> ends = trunk.ends().keySet().asList();
        boolean carriesLabels =
                profile.labelsLookLikeVlans()
                        || ends.stream().noneMatch(end -> node(end).singleTag());
        int lan = ends.size() > 2 || trunk.shared() ? lans++ : Arc.NO_LAN;
        if (lan != Arc.NO_LAN) {
            ends.forEach(end -> onLan.set(indexOf(node(end).device())));
        }
        long pseudonode = pseudonode(trunk);
        for (ConnectPoint near : ends) {
            for (ConnectPoint far : ends) {
                if (near.deviceId().equals(far.deviceId())) {
                    continue;
                }
                long cost = cost(trunk, near, far, carriesLabels);
                long reverseCost = cost(trunk, far, near, carriesLabels);
                MacAddress mac = requireNonNull(trunk.ends().get(far));
                boolean unknown = node(far).foreign() && mac.equals(MacAddress.ZERO);
                if (Math.min(cost, reverseCost) < UNREACHABLE) {
                    adjacencies
                            .get(indexOf(near.deviceId()))
                            .add(
                                    ImmutableArc.builder()
                                            .to(indexOf(far.deviceId()))
                                            .port(near.port())
                                            .farPort(far.port())
                                            .farMac(mac)
                                            .cost(cost)
                                            .reverseCost(reverseCost)
                                            .lan(lan)
                                            .pseudonode(pseudonode)
                                            .preference(trunk.preference())
                                            .carriesLabels(carriesLabels)
                                            .resolved(!unknown || node(near).foreign())
                                            .build());
                }
            }
        }
    }

    /**
     * Where no other RBridge computes our trees, each LAN is given a pseudonode. One switch then
     * sends a frame there, so the reverse-path check need not tell senders apart.
     */
    private long pseudonode(Trunk trunk) {
        if (standard || trunk.pseudonode() != 0 || trunk.ends().size() <= 2) {
            return trunk.pseudonode();
        }
        long owner =
                trunk.ends().keySet().stream()
                        .mapToLong(end -> node(end).systemId())
                        .max()
                        .orElseThrow();
        return owner << Byte.SIZE | 1;
    }

    private long cost(Trunk trunk, ConnectPoint from, ConnectPoint to, boolean carriesLabels) {
        if (!trunk.metrics().isEmpty() && !trunk.metrics().contains(from, to)) {
            return UNREACHABLE;
        }
        // A foreign LSP may say 0, which would let equal-cost next hops form a loop.
        long metric =
                Math.max(
                        1,
                        trunk.metrics().isEmpty() ? trunk.cost() : trunk.metrics().get(from, to));
        return standard
                ? metric
                : metric + (carriesLabels ? 0 : SINGLE_TAG) + penalty(from) + penalty(to);
    }

    /** Every path to or from a drained RBridge pays this once, so it deters only transit. */
    private long penalty(ConnectPoint end) {
        return node(end).drained() ? DRAINED : 0;
    }

    private Node node(ConnectPoint end) {
        int index = indexOf(end.deviceId());
        checkArgument(index >= 0, "the trunk at %s ends on a switch that is not a node", end);
        return node(index);
    }

    private boolean anyArc(Predicate<Arc> test) {
        return adjacencies.stream().anyMatch(all -> all.stream().anyMatch(test));
    }

    /** Without a pseudonode, a path may have to leave a switch by the LAN that it came from. */
    private boolean isObstacle(Arc arc) {
        return !arc.carriesLabels()
                || !arc.resolved()
                || arc.cost() == UNREACHABLE
                || overloaded(arc.to())
                || (arc.lan() != Arc.NO_LAN && arc.pseudonode() == 0);
    }

    /**
     * An overloaded RBridge joins no two parts. It belongs to that of a neighbour, and to one with
     * a switch of ours if it can.
     */
    private void joinOverloaded() {
        boolean[] hasOwn = new boolean[size()];
        own().forEach(index -> hasOwn[parts[index]] = true);
        Map<Integer, Integer> joined = new HashMap<>();
        for (int index = 0; index < size(); index++) {
            if (overloaded(index)) {
                for (Arc arc : adjacencies(index)) {
                    if (!overloaded(arc.to()) && arc.reverseCost() < UNREACHABLE) {
                        joined.merge(
                                parts[index],
                                parts[arc.to()],
                                (one, other) ->
                                        hasOwn[one] == hasOwn[other]
                                                ? Math.min(one, other)
                                                : hasOwn[one] ? one : other);
                    }
                }
            }
        }
        Arrays.setAll(parts, index -> joined.getOrDefault(parts[index], parts[index]));
    }

    private int[] components(BiPredicate<Integer, Arc> usable) {
        int[] component = new int[size()];
        Arrays.fill(component, -1);
        Deque<Integer> open = new ArrayDeque<>();
        for (int first = 0; first < size(); first++) {
            if (component[first] < 0) {
                component[first] = first;
                open.add(first);
            }
            while (!open.isEmpty()) {
                Integer from = open.remove();
                for (Arc arc : adjacencies(from)) {
                    if (component[arc.to()] < 0 && usable.test(from, arc)) {
                        component[arc.to()] = first;
                        open.add(arc.to());
                    }
                }
            }
        }
        return component;
    }
}
