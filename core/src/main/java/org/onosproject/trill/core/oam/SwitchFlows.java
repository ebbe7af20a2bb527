package org.onosproject.trill.core.oam;

import com.google.common.collect.Iterables;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableOamFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.PacketOut;

/**
 * Makes the flows between two switches. Their frames are test frames, and use no tenant's rules.
 */
public final class SwitchFlows {
    private final RBridges rbridges;
    private final BiFunction<DeviceId, Nickname, List<Crossing>> nextHops;

    /** The function gives the trunks by which an RBridge, ours or foreign, routes to a nickname. */
    public SwitchFlows(RBridges rbridges, BiFunction<DeviceId, Nickname, List<Crossing>> nextHops) {
        this.rbridges = rbridges;
        this.nextHops = nextHops;
    }

    /** The path has no hops if there is no route. */
    public PlannedPath route(DeviceId from, DeviceId to) {
        List<Crossing> hops = new ArrayList<>();
        Optional<Nickname> egress = rbridges.get(to).map(RBridge::nickname);
        Set<DeviceId> reached = new HashSet<>(List.of(from, to));
        Queue<DeviceId> queue = new ArrayDeque<>(List.of(from));
        while (egress.isPresent() && !queue.isEmpty()) {
            for (Crossing hop : nextHops.apply(queue.remove(), egress.get())) {
                hops.add(hop);
                if (reached.add(hop.receiver())) {
                    queue.add(hop.receiver());
                }
            }
        }
        return ImmutablePlannedPath.builder()
                .origin(from)
                .hops(Crossing.betweenOwn(hops, device -> rbridges.get(device).isPresent()))
                .addTargets(to)
                .build();
    }

    /** The frames take the routes. It is absent if a switch has left the campus. */
    public Optional<Flow> routed(PlannedPath route, int priority, int size) {
        ConnectPoint tables = new ConnectPoint(route.origin(), PortNumber.TABLE);
        return flow(route, priority, size, data -> ImmutablePacketOut.of(tables, data.toBytes()));
    }

    /** The frames are put straight on one trunk, so that no rule of the sender acts on them. */
    Optional<Flow> across(Crossing hop, int size) {
        PlannedPath path =
                ImmutablePlannedPath.builder()
                        .origin(hop.sender())
                        .addHops(hop)
                        .addTargets(hop.receiver())
                        .build();
        Port out = rbridges.port(hop.out()).orElse(null);
        Port in = rbridges.port(hop.in()).orElse(null);
        if (out == null || in == null) {
            return Optional.empty();
        }
        return flow(
                path,
                0,
                size,
                data ->
                        ImmutablePacketOut.of(
                                hop.out(), out.trunk().addressedTo(in, data).toBytes()));
    }

    private Optional<Flow> flow(
            PlannedPath path, int priority, int size, Function<EthernetFrame, PacketOut> entry) {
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
                        inner -> entry.apply(TestFrame.asTrillData(ingress, egress, inner))));
    }
}
