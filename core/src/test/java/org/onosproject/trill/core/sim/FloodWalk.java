package org.onosproject.trill.core.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;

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
                                    flood.label(),
                                    flood.tree(),
                                    flood.branches(),
                                    SwitchSettings.HOP_COUNT,
                                    entry(first, PlanKey.settings(), SwitchSettings.class)
                                            .orElseThrow()
                                            .nickname());
                        });
        walk.reached.remove(arrival);
        return walk.reached;
    }

    /** Between campuses a frame names its tree by the root, as real TRILL does. */
    private void branch(
            SimPort arrival,
            Label label,
            Tree tree,
            List<PortNumber> branches,
            int hops,
            Nickname ingress) {
        for (PortNumber branch : branches) {
            SimPort out = arrival.owner.ports.get(branch);
            // A hybrid port may send a frame back that it has ingressed.
            if (!out.up || hops == 0 || (out == arrival && hops < SwitchSettings.HOP_COUNT)) {
                continue;
            }
            for (Network campus : network.neighbourhood()) {
                for (SimPort in : campus.ports()) {
                    if (in != out
                            && in.segment == out.segment
                            && in.up
                            && in.owner.powered
                            && out.segment.passes.test(out, in)) {
                        boolean sameCampus = campus.ports().contains(out);
                        accepting(
                                        in,
                                        out,
                                        ingress,
                                        each ->
                                                sameCampus
                                                        ? each.number() == tree.number()
                                                        : each.root().equals(tree.root()))
                                .ifPresent(
                                        here ->
                                                flood(in.owner, label)
                                                        .ifPresent(
                                                                next -> {
                                                                    List<PortNumber> onward =
                                                                            next.tree().number()
                                                                                            == here
                                                                                                    .number()
                                                                                    ? next
                                                                                            .branches()
                                                                                    : next.otherTrees()
                                                                                            .get(
                                                                                                    here);
                                                                    if (onward != null) {
                                                                        deliver(
                                                                                in.owner,
                                                                                next
                                                                                        .egressPortsFrom(
                                                                                                ingress));
                                                                        branch(
                                                                                in, label, here,
                                                                                onward, hops - 1,
                                                                                ingress);
                                                                    }
                                                                }));
                    }
                }
            }
        }
    }

    /** The tree on which the port takes the ingress RBridge's frames from that sender. */
    private static Optional<Tree> accepting(
            SimPort in, SimPort out, Nickname ingress, Predicate<Tree> wanted) {
        boolean adjacent =
                entry(in.owner, PlanKey.port(in.id.port()), PortPlan.class)
                        .filter(port -> port.neighbours().contains(out.mac))
                        .isPresent();
        return IntStream.rangeClosed(1, Tree.MAX)
                .mapToObj(
                        number ->
                                entry(
                                        in.owner,
                                        PlanKey.reversePath(number, ingress),
                                        ReversePath.class))
                .flatMap(Optional::stream)
                .filter(
                        path ->
                                adjacent
                                        && path.port().equals(in.id.port())
                                        && (path.sender() == null || path.sender().equals(out.mac)))
                .map(ReversePath::tree)
                .filter(wanted)
                .findFirst();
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
