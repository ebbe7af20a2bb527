package org.onosproject.trill.core.route;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;

/** A topology with its RBridges numbered from 0, in order of system ID. */
public final class Graph {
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
    private final ImmutableList<Node> nodes;
    private final Map<DeviceId, Integer> indexes = new HashMap<>();
    private final List<List<Arc>> arcs = new ArrayList<>();
    private final List<Long> pseudonodes = new ArrayList<>();
    private final int[] parts;
    private final int[] labelledParts;

    public Graph(Topology topology, Profile profile) {
        this.profile = profile;
        nodes =
                topology.nodes().stream()
                        .sorted(comparingLong(Node::systemId).thenComparing(Node::nickname))
                        .collect(toImmutableList());
        for (Node node : nodes) {
            indexes.put(node.device(), arcs.size());
            arcs.add(new ArrayList<>());
        }
        topology.trunks().forEach(this::add);
        arcs.forEach(list -> list.sort(BY_PORT));
        arcs.replaceAll(ImmutableList::copyOf);
        parts = components(arc -> true);
        labelledParts = components(Arc::carriesLabels);
    }

    public Profile profile() {
        return profile;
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

    /** The switch's index, which is negative if the switch is not in the topology. */
    public int indexOf(DeviceId device) {
        return indexes.getOrDefault(device, -1);
    }

    /** The ways out of an RBridge, in port order. */
    public List<Arc> arcs(int from) {
        return arcs.get(from);
    }

    /** The same number for RBridges that can reach each other. */
    public int part(int index) {
        return parts[index];
    }

    /** The same number for RBridges that can exchange a label's frames. */
    public int part(int index, Label label) {
        return label.isFine() ? labelledPart(index) : part(index);
    }

    int labelledPart(int index) {
        return labelledParts[index];
    }

    /** The 7-octet IS-IS ID of what an arc leads to first: an RBridge, or a LAN's pseudonode. */
    long isisId(Arc arc) {
        return arc.lan() == Arc.NO_LAN
                ? node(arc.to()).systemId() << Byte.SIZE
                : pseudonodes.get(arc.lan());
    }

    private void add(Trunk trunk) {
        List<ConnectPoint> ends = trunk.ends().keySet().asList();
        boolean carriesLabels =
                profile.labelsLookLikeVlans()
                        || ends.stream().noneMatch(end -> node(end).singleTag());
        int lan = Arc.NO_LAN;
        if (ends.size() > 2) {
            lan = pseudonodes.size();
            long owner = ends.stream().mapToLong(end -> node(end).systemId()).max().orElseThrow();
            pseudonodes.add(owner << Byte.SIZE | 1);
        }
        long cost = trunk.cost() + (carriesLabels ? 0 : SINGLE_TAG);
        for (ConnectPoint near : ends) {
            for (ConnectPoint far : ends) {
                if (!near.deviceId().equals(far.deviceId())) {
                    arcs.get(indexOf(near.deviceId()))
                            .add(
                                    ImmutableArc.builder()
                                            .to(indexOf(far.deviceId()))
                                            .port(near.port())
                                            .farPort(far.port())
                                            .farMac(requireNonNull(trunk.ends().get(far)))
                                            .cost(cost + penalty(near) + penalty(far))
                                            .lan(lan)
                                            .carriesLabels(carriesLabels)
                                            .build());
                }
            }
        }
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

    private int[] components(Predicate<Arc> usable) {
        int[] component = new int[size()];
        Arrays.fill(component, -1);
        Deque<Integer> open = new ArrayDeque<>();
        for (int first = 0; first < size(); first++) {
            if (component[first] < 0) {
                component[first] = first;
                open.add(first);
            }
            while (!open.isEmpty()) {
                for (Arc arc : arcs(open.remove())) {
                    if (component[arc.to()] < 0 && usable.test(arc)) {
                        component[arc.to()] = first;
                        open.add(arc.to());
                    }
                }
            }
        }
        return component;
    }
}
