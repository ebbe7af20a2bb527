package org.onosproject.trill.core.oam;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.ImmutableOamFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Route;

/**
 * Makes the flows between two switches. Their frames are test frames, and use no tenant's rules.
 */
public final class SwitchFlows {
    private final RBridges rbridges;
    private final Planner planner;

    public SwitchFlows(RBridges rbridges, Planner planner) {
        this.rbridges = rbridges;
        this.planner = planner;
    }

    /** The path has no hops if there is no route. */
    public PlannedPath route(DeviceId from, DeviceId to) {
        ImmutablePlannedPath.Builder path =
                ImmutablePlannedPath.builder().origin(from).addTargets(to);
        Set<DeviceId> reached = new HashSet<>(List.of(from, to));
        Queue<DeviceId> queue = new ArrayDeque<>(List.of(from));
        while (!queue.isEmpty()) {
            for (Crossing hop : nextHops(queue.remove(), to)) {
                path.addHops(hop);
                if (reached.add(hop.receiver())) {
                    queue.add(hop.receiver());
                }
            }
        }
        return path.build();
    }

    private List<Crossing> nextHops(DeviceId at, DeviceId to) {
        return rbridges
                .get(to)
                .flatMap(egress -> planner.entry(at, PlanKey.route(egress.nickname())))
                .stream()
                .flatMap(route -> ((Route) route).nextHops().stream())
                .flatMap(
                        hop ->
                                rbridges.port(new ConnectPoint(at, hop.port())).stream()
                                        .flatMap(out -> crossings(out, hop)))
                .collect(toImmutableList());
    }

    private static Stream<Crossing> crossings(Port out, Hop hop) {
        return out.trunk().accepts().stream()
                .filter(in -> in.mac().equals(hop.neighbour()))
                .map(in -> ImmutableCrossing.of(out.id(), in.id()));
    }

    /** The frames take the routes. It is absent if a switch has left the campus. */
    public Optional<Flow> routed(PlannedPath route, int priority, int size) {
        return flow(route, new ConnectPoint(route.origin(), PortNumber.TABLE), priority, size);
    }

    /** The frames are put straight on one trunk, so that no rule of the sender acts on them. */
    Optional<Flow> across(Crossing hop, int size) {
        PlannedPath path =
                ImmutablePlannedPath.builder()
                        .origin(hop.sender())
                        .addHops(hop)
                        .addTargets(hop.receiver())
                        .build();
        return flow(path, hop.out(), 0, size);
    }

    private Optional<Flow> flow(PlannedPath path, ConnectPoint entry, int priority, int size) {
        Nickname ingress = rbridges.get(path.origin()).map(RBridge::nickname).orElse(null);
        Nickname egress =
                rbridges.get(Iterables.getOnlyElement(path.targets()))
                        .map(RBridge::nickname)
                        .orElse(null);
        if (ingress == null || egress == null) {
            return Optional.empty();
        }
        ImmutableOamFrame frame =
                ImmutableOamFrame.builder()
                        .destination(TestFrame.DESTINATION)
                        .addTags(ImmutableTag.of(priority, false, TestFrame.VLAN))
                        .size(size)
                        .build();
        return Optional.of(
                new Flow(
                        path,
                        frame,
                        inner ->
                                ImmutablePacketOut.of(
                                        entry,
                                        TestFrame.asTrillData(ingress, egress, inner).toBytes())));
    }
}
