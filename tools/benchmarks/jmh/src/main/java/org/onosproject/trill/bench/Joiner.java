package org.onosproject.trill.bench;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.ImmutableNode;
import org.onosproject.trill.core.route.ImmutableTopology;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Topology;
import org.onosproject.trill.core.route.Trunk;

/** A random RBridge of a planned campus, which leaves and joins. It has stations and is no root. */
final class Joiner {
    private static final int WITNESSES = 10;

    private final Workload workload;
    private final ListMultimap<Attachment, MacAddress> stations;
    private final Planner planner;
    private final Node node;
    private final List<Node> others;
    private final List<Trunk> ownTrunks = new ArrayList<>();
    private final List<Trunk> otherTrunks = new ArrayList<>();
    private final List<Attachment> attachments;

    /** The plans of this switch and of some others, before it left. */
    private final Map<DeviceId, Set<PlanEntry>> plans = new HashMap<>();

    Joiner(Workload workload, ListMultimap<Attachment, MacAddress> stations) {
        this.stations = stations;
        this.workload = workload;
        planner = workload.planner;
        node = choose(workload);
        others = new ArrayList<>(workload.topology.nodes());
        others.remove(node);
        for (Trunk trunk : workload.topology.trunks()) {
            boolean own =
                    trunk.ends().keySet().stream()
                            .anyMatch(end -> end.deviceId().equals(node.device()));
            (own ? ownTrunks : otherTrunks).add(trunk);
        }
        attachments =
                workload.attachments.stream()
                        .filter(each -> each.endpoint().port().deviceId().equals(node.device()))
                        .collect(toImmutableList());
        plans.put(node.device(), plan(node.device()));
        while (plans.size() <= WITNESSES) {
            plans.computeIfAbsent(workload.any(others).device(), this::plan);
        }
    }

    /** It loses its trunks and its endpoints, and is then removed. */
    int leave() {
        planner.setConnected(node.device(), false);
        for (Attachment attachment : attachments) {
            planner.detach(attachment.endpoint());
            stations.get(attachment).forEach(mac -> planner.removeStation(attachment.label(), mac));
        }
        int changes = plan(topology(node, 0));
        return changes + plan(ImmutableTopology.of(others, otherTrunks));
    }

    /** It joins with all its trunks admitted at once. */
    int join() {
        return join(node, ownTrunks.size());
    }

    /** Each trunk is rolled out before the next is admitted. */
    int joinTrunkByTrunk() {
        return join(node, 1);
    }

    /** It takes the first tree, whose root takes the second. */
    int joinAsRoot() {
        return join(
                ImmutableNode.copyOf(node).withTreeRootPriority(node.treeRootPriority() + 1),
                ownTrunks.size());
    }

    /** Returns to the workload's topology, and checks that the plans are those of before. */
    void finish() {
        planner.setTopology(workload.topology);
        workload.settle();
        plans.forEach(
                (device, before) ->
                        checkState(plan(device).equals(before), "%s has another plan", device));
    }

    /** The switch, its trunks, its endpoints with shut gates, their opening, and its stations. */
    private int join(Node as, int trunksAtOnce) {
        planner.setConnected(node.device(), true);
        int changes = 0;
        for (int trunks = 0; trunks <= ownTrunks.size(); trunks += trunksAtOnce) {
            changes += plan(topology(as, trunks));
        }
        attachments.forEach(
                each ->
                        planner.attach(
                                ImmutableAttachment.copyOf(each).withGate(Attachment.Gate.SHUT)));
        changes += workload.settle();
        attachments.forEach(planner::attach);
        changes += workload.settle();
        for (Attachment each : attachments) {
            stations.get(each)
                    .forEach(mac -> planner.putStation(each.label(), mac, each.endpoint()));
        }
        return changes + workload.settle();
    }

    private int plan(Topology topology) {
        planner.setTopology(topology);
        return workload.settle();
    }

    private Set<PlanEntry> plan(DeviceId device) {
        return Set.copyOf(planner.entries(device));
    }

    private Topology topology(Node as, int trunks) {
        return ImmutableTopology.of(
                Iterables.concat(others, List.of(as)),
                Iterables.concat(otherTrunks, ownTrunks.subList(0, trunks)));
    }

    private static Node choose(Workload workload) {
        Planner planner = workload.planner;
        List<DeviceId> roots = Lists.transform(planner.trees(), tree -> tree.rootDevice());
        DeviceId device;
        do {
            device = workload.any(workload.attachments).endpoint().port().deviceId();
        } while (roots.contains(device));
        return planner.graph().node(planner.graph().indexOf(device));
    }
}
