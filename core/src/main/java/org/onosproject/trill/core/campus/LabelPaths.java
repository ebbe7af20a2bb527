package org.onosproject.trill.core.campus;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.BranchView;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Route;

/** Finds the switches and trunk ports that a label's frames cross, by the plan. */
final class LabelPaths {
    private final RBridges rbridges;
    private final Planner planner;

    private final Set<String> crossed = new HashSet<>();

    private LabelPaths(RBridges rbridges, Planner planner) {
        this.rbridges = rbridges;
        this.planner = planner;
    }

    /**
     * The names of the switches and ports on the label's tree, and on every route between these
     * switches.
     */
    static Set<String> crossed(
            RBridges rbridges, Planner planner, Label label, Set<RBridge> switches) {
        LabelPaths paths = new LabelPaths(rbridges, planner);
        for (BranchView branch : planner.branches(label)) {
            paths.cross(branch.parent());
            paths.cross(branch.child());
        }
        switches.forEach(egress -> paths.followRoutes(switches, egress));
        return paths.crossed;
    }

    private void followRoutes(Set<RBridge> sources, RBridge egress) {
        Set<RBridge> seen = new HashSet<>(sources);
        Deque<RBridge> next = new ArrayDeque<>(sources);
        while (!next.isEmpty()) {
            RBridge here = next.remove();
            for (Hop hop : nextHops(here, egress)) {
                ConnectPoint near = new ConnectPoint(here.device(), hop.port());
                cross(near);
                for (Port far :
                        rbridges.port(near).map(port -> port.trunk().accepts()).orElse(Set.of())) {
                    if (far.mac().equals(hop.neighbour())) {
                        cross(far.id());
                        if (seen.add(far.rbridge())) {
                            next.add(far.rbridge());
                        }
                    }
                }
            }
        }
    }

    private List<Hop> nextHops(RBridge from, RBridge egress) {
        return planner.entry(from.device(), PlanKey.route(egress.nickname()))
                .<List<Hop>>map(route -> ((Route) route).nextHops())
                .orElse(List.of());
    }

    private void cross(ConnectPoint port) {
        crossed.add(TrillJson.text(port));
        crossed.add(port.deviceId().toString());
    }
}
