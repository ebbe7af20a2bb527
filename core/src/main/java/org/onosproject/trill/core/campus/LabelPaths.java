package org.onosproject.trill.core.campus;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.BranchView;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.oam.Crossing;
import org.onosproject.trill.core.plan.Planner;

/** Finds the switches and trunk ports that a label's frames cross, by the plan. */
final class LabelPaths {
    private final PlanReader plan;
    private final Set<String> crossed = new HashSet<>();

    private LabelPaths(PlanReader plan) {
        this.plan = plan;
    }

    /**
     * The names of the switches and ports on the label's tree, and on every route between these
     * RBridges. A foreign one may flood on any tree.
     */
    static Set<String> crossed(
            RBridges rbridges, Planner planner, Label label, Set<DeviceId> members) {
        LabelPaths paths = new LabelPaths(new PlanReader(rbridges, planner));
        for (BranchView branch : planner.branches(label)) {
            paths.cross(branch.parent());
            paths.cross(branch.child());
        }
        planner.carriers(label).forEach(carrier -> paths.followOtherTrees(carrier, label));
        members.forEach(
                egress ->
                        paths.plan
                                .nickname(egress)
                                .ifPresent(to -> paths.followRoutes(members, to)));
        return paths.crossed;
    }

    private void followOtherTrees(DeviceId carrier, Label label) {
        plan.flood(carrier, label, MacAddress.BROADCAST).stream()
                .flatMap(flood -> flood.otherTrees().values().stream())
                .flatMap(List::stream)
                .forEach(branch -> cross(new ConnectPoint(carrier, branch)));
    }

    private void followRoutes(Set<DeviceId> sources, Nickname egress) {
        Set<DeviceId> seen = new HashSet<>(sources);
        Deque<DeviceId> next = new ArrayDeque<>(sources);
        while (!next.isEmpty()) {
            for (Crossing hop : plan.crossings(next.remove(), egress)) {
                cross(hop.out());
                cross(hop.in());
                if (seen.add(hop.receiver())) {
                    next.add(hop.receiver());
                }
            }
        }
    }

    private void cross(ConnectPoint port) {
        crossed.add(TrillJson.text(port));
        crossed.add(port.deviceId().toString());
    }
}
