package org.onosproject.trill.core.campus;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.SerialCopy;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;

/**
 * Follows a native frame of the slow path through our own switches, up to the ports that lead to
 * foreign RBridges. At those the controller must send it as TRILL Data, with the header that it
 * would have had there, or it would fail the next reverse-path check.
 */
final class SlowPathWalk {
    /** One copy that leaves our switches. */
    @Tuple
    @Value.Immutable
    interface Exit {
        ConnectPoint port();

        /** The outer destination address. */
        MacAddress nextHop();

        /** The egress RBridge, or the root of the tree. */
        Nickname egress();

        /** It is absent for unicast. */
        Optional<Tree> tree();

        int hopCount();
    }

    private final RBridges rbridges;
    private final PlanReader plan;
    private final ConnectPoint from;
    private final Label label;
    private final MacAddress destination;
    private final List<Exit> exits = new ArrayList<>();
    private final Set<DeviceId> reached = new HashSet<>();
    private final List<Endpoint> egressPorts = new ArrayList<>();

    SlowPathWalk(
            RBridges rbridges,
            PlanReader plan,
            ConnectPoint from,
            Label label,
            MacAddress destination) {
        this.rbridges = rbridges;
        this.plan = plan;
        this.from = from;
        this.label = label;
        this.destination = destination;
    }

    List<Exit> exits() {
        return exits;
    }

    /**
     * If the frame leaves on a tree, the endpoints of the switches that it passes first. Our other
     * switches get it from the foreign side. Otherwise the controller serves all endpoints.
     */
    Optional<List<Endpoint>> endpointsBeforeExits() {
        return exits.stream().anyMatch(exit -> exit.tree().isPresent())
                ? Optional.of(egressPorts)
                : Optional.empty();
    }

    /** Follows the route to a foreign RBridge. Frames to one address all take the same way. */
    void unicast(Nickname egress) {
        DeviceId at = from.deviceId();
        for (int hopCount = SwitchSettings.HOP_COUNT; hopCount > 0; hopCount--) {
            List<Hop> hops = plan.nextHops(at, egress);
            if (hops.isEmpty()) {
                return;
            }
            Hop hop = hops.get(Math.floorMod(destination.toLong(), hops.size()));
            DeviceId next = plan.farEnd(at, hop, egress).map(ConnectPoint::deviceId).orElse(null);
            if (next == null) {
                return;
            }
            if (plan.isForeign(next)) {
                ConnectPoint out = new ConnectPoint(at, hop.port());
                exits.add(
                        ImmutableExit.of(out, hop.neighbour(), egress, Optional.empty(), hopCount));
                return;
            }
            at = next;
        }
    }

    /** Follows the label's serial copies to foreign RBridges, or else its tree. */
    void flood() {
        Flood first = plan.flood(from.deviceId(), label, destination).orElse(null);
        if (first == null) {
            return;
        }
        if (first.serial().isEmpty()) {
            distribute(from, first.tree(), SwitchSettings.HOP_COUNT);
        }
        first.serial().stream()
                .map(SerialCopy::egress)
                .filter(egress -> first.foreignMembers().contains(egress))
                .forEach(this::unicast);
    }

    private void distribute(ConnectPoint arrival, Tree tree, int hopCount) {
        DeviceId at = arrival.deviceId();
        Flood flood = plan.flood(at, label, destination).orElse(null);
        if (flood == null || !reached.add(at)) {
            return;
        }
        Nickname ingress = plan.nickname(from.deviceId()).orElseThrow();
        boolean first = arrival.equals(from);
        for (EgressPort port :
                first ? flood.egressPortsFrom(from.port()) : flood.egressPortsFrom(ingress)) {
            egressPorts.add(Endpoint.of(new ConnectPoint(at, port.port()), port.vlan()));
        }
        for (PortNumber branch : PlanReader.branches(flood, tree).orElse(List.of())) {
            ConnectPoint out = new ConnectPoint(at, branch);
            if (hopCount == 0 || (!first && out.equals(arrival))) {
                continue;
            }
            // Our other switches on such a link hear the real frame too.
            if (rbridges.port(out)
                    .filter(port -> !port.peering().accepts().isEmpty())
                    .isPresent()) {
                exits.add(
                        ImmutableExit.of(
                                out,
                                ControlFrames.ALL_RBRIDGES,
                                tree.root(),
                                Optional.of(tree),
                                hopCount));
            } else {
                plan.farEnds(out, tree, ingress).forEach(in -> distribute(in, tree, hopCount - 1));
            }
        }
    }
}
