package org.onosproject.trill.core.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.SwitchSettings;

/** Follows a broadcast through the entries that the simulated switches hold at this moment. */
public final class FloodWalk {
    private final Network network;
    private final List<SimPort> reached = new ArrayList<>();

    private FloodWalk(Network network) {
        this.network = network;
    }

    /** The ports that it leaves by, each once for every copy. */
    public static List<SimPort> from(Network network, SimPort arrival, int vlan) {
        FloodWalk walk = new FloodWalk(network);
        SimSwitch first = arrival.owner;
        entry(first, PlanKey.ingress(arrival.id.port(), vlan), Ingress.class)
                .filter(gate -> gate.forwards() && arrival.up)
                .flatMap(gate -> flood(first, gate.label()))
                .ifPresent(
                        flood -> {
                            walk.deliver(first, flood.egressPortsFrom(arrival.id.port()));
                            walk.branch(
                                    arrival,
                                    flood,
                                    entry(first, PlanKey.settings(), SwitchSettings.class)
                                            .orElseThrow()
                                            .nickname());
                        });
        walk.reached.remove(arrival);
        return walk.reached;
    }

    private void branch(SimPort arrival, Flood flood, Nickname ingress) {
        for (PortNumber branch : flood.branches()) {
            SimPort out = arrival.owner.ports.get(branch);
            for (SimPort in : network.ports()) {
                if (out != arrival
                        && in != out
                        && in.segment == out.segment
                        && in.up
                        && out.up
                        && entry(
                                        in.owner,
                                        PlanKey.reversePath(flood.tree().number(), ingress),
                                        ReversePath.class)
                                .filter(path -> path.port().equals(in.id.port()))
                                .isPresent()) {
                    flood(in.owner, flood.label())
                            .ifPresent(
                                    next -> {
                                        deliver(in.owner, next.egressPortsFrom(ingress));
                                        branch(in, next, ingress);
                                    });
                }
            }
        }
    }

    private void deliver(SimSwitch at, List<EgressPort> ports) {
        ports.stream()
                .map(each -> at.ports.get(each.port()))
                .filter(SimPort::isUp)
                .forEach(reached::add);
    }

    private static Optional<Flood> flood(SimSwitch at, Label label) {
        return entry(at, PlanKey.flood(label, Optional.empty()), Flood.class);
    }

    private static <T> Optional<T> entry(SimSwitch at, PlanKey key, Class<T> type) {
        return Optional.ofNullable(at.installed.get(key)).map(type::cast);
    }
}
