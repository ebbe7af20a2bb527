package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.ImmutableSender;
import org.onosproject.trill.api.view.ImmutableWireView;
import org.onosproject.trill.api.view.WireView;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.core.route.Node;

/** Tells the wire adapters their share of the plan. Their agents ask several times a second. */
final class WireViews {
    /** The modes in which a port on a LAN asks for echoes. */
    private static final Set<PortConfig.Mode> TRANSIT =
            Set.of(PortConfig.Mode.TRUNK, PortConfig.Mode.HYBRID);

    private final RBridges rbridges;
    private final Planner planner;

    WireViews(RBridges rbridges, Planner planner) {
        this.rbridges = rbridges;
        this.planner = planner;
    }

    /** Whether the port has a plan, on a switch that needs an adapter to speak TRILL. */
    boolean hasView(Port port) {
        return !port.rbridge().speaksTrill()
                && find(port, SwitchSettings.class, PlanKey.settings()).isPresent()
                && find(port, PortPlan.class, PlanKey.port(port.number())).isPresent();
    }

    WireView view(Port port) {
        SwitchSettings settings =
                find(port, SwitchSettings.class, PlanKey.settings()).orElseThrow();
        PortPlan plan = find(port, PortPlan.class, PlanKey.port(port.number())).orElseThrow();
        boolean onLan = !port.trunk().isCable() && port.link().ports().size() > 1;
        boolean several = plan.neighbours().size() > 1;
        List<ReversePath> paths = reversePaths(port, several);
        List<WireView.Sender> senders = several ? senders(port, paths) : List.of();
        return ImmutableWireView.builder()
                .port(port.id())
                .mac(port.mac())
                .nickname(settings.nickname())
                .format(WireView.Format.of(settings.profile()))
                .ecn(settings.ecn())
                .flowId(settings.flowId())
                .ethertypes(settings.allEthertypes())
                .treeRoots(treeRoots(paths))
                .allTrunksSpeakTrill(
                        port.rbridge().ports().stream()
                                .map(Port::trunk)
                                .allMatch(end -> end.accepts().isEmpty() || end.speaksTrill()))
                .cable(port.trunk().isCable() && port.peering().accepts().isEmpty())
                .probed(
                        port.trunk().isCable()
                                || port.config().peering()
                                || (onLan && TRANSIT.contains(port.config().mode())))
                .marked(port.trunk().speaksTrill())
                .settled(
                        port.trunk().isConfirmed()
                                && (port.peering().accepts().isEmpty()
                                        || port.peering().isAdmitted())
                                && !planner.rollingOut())
                .outerVlan(plan.outerVlan())
                .designatedVlan(port.designatedVlan())
                .neighbours(plan.neighbours())
                .nextHops(several ? nextHops(port) : Map.of())
                .checksSenders(!senders.isEmpty())
                .senders(senders)
                .build();
    }

    /** Ours and the foreign ones. */
    private List<Nickname> nicknames() {
        return Stream.concat(
                        rbridges.all().stream().map(RBridge::nickname),
                        planner.graph().nodes().stream().filter(Node::foreign).map(Node::nickname))
                .filter(Objects::nonNull)
                .collect(toImmutableList());
    }

    /**
     * Those of the port's switch. Without several neighbours only the roots matter, so one of each
     * tree is enough.
     */
    private List<ReversePath> reversePaths(Port port, boolean all) {
        List<Nickname> nicknames = nicknames();
        List<ReversePath> paths = new ArrayList<>();
        for (int number = 1; number <= Tree.MAX; number++) {
            for (Nickname ingress : nicknames) {
                Optional<ReversePath> path =
                        find(port, ReversePath.class, PlanKey.reversePath(number, ingress));
                path.ifPresent(paths::add);
                if (path.isPresent() && !all) {
                    break;
                }
            }
        }
        return paths;
    }

    /** As the switch's reverse paths name them: in a partitioned campus, those of its own part. */
    private static Map<Integer, Nickname> treeRoots(List<ReversePath> paths) {
        Map<Integer, Nickname> roots = new TreeMap<>();
        paths.forEach(path -> roots.putIfAbsent(path.tree().number(), path.tree().root()));
        return roots;
    }

    /** The adapter drops a frame that has no sender, so it gets either all of them or none. */
    private static List<WireView.Sender> senders(Port port, List<ReversePath> paths) {
        List<WireView.Sender> senders = new ArrayList<>();
        for (ReversePath path : paths) {
            if (path.port().equals(port.number())) {
                MacAddress sender = path.sender();
                if (sender == null) {
                    return List.of();
                }
                senders.add(
                        ImmutableSender.builder()
                                .root(path.tree().root())
                                .ingress(path.ingress())
                                .mac(sender)
                                .build());
            }
        }
        return senders;
    }

    /** A neighbour is the way to itself even before a route says so. */
    private Map<Integer, MacAddress> nextHops(Port port) {
        Map<Integer, MacAddress> hops = new TreeMap<>();
        port.trunk()
                .accepts()
                .forEach(peer -> hops.put(peer.rbridge().nickname().value(), peer.mac()));
        for (Nickname egress : nicknames()) {
            find(port, Route.class, PlanKey.route(egress)).stream()
                    .flatMap(
                            route ->
                                    Stream.concat(
                                            route.nextHops().stream(), route.alternates().stream()))
                    .filter(hop -> hop.port().equals(port.number()))
                    .findFirst()
                    .ifPresent(hop -> hops.put(egress.value(), hop.neighbour()));
        }
        return hops;
    }

    private <T extends PlanEntry> Optional<T> find(Port port, Class<T> type, PlanKey key) {
        return planner.entry(port.id().deviceId(), key).map(type::cast);
    }
}
