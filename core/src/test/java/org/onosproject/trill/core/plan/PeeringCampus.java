package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableTable;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.core.plan.PlainNetwork.Link;
import org.onosproject.trill.core.plan.PlainNetwork.Owner;
import org.onosproject.trill.core.plan.PlainNetwork.RBridge;
import org.onosproject.trill.core.route.ImmutableNode;
import org.onosproject.trill.core.route.ImmutableTopology;
import org.onosproject.trill.core.route.ImmutableTrunk;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Trunk;

/**
 * The planner of one owner's RBridges in a plain network. Each RBridge has a station in each of its
 * labels, and the first RBridge listens to a group in each.
 */
final class PeeringCampus {
    static final MacAddress GROUP = RandomEvents.GROUPS.get(0);

    /** The ports that lead to an RBridge's further nicknames are above those of all links. */
    static final int INNER_PORTS = 1000;

    private static final int STATION_PORTS = 500;

    final Planner planner = new Planner();
    int serialUnicast;
    private final PlainNetwork network;
    private final Owner owner;

    PeeringCampus(PlainNetwork network, Owner owner) {
        this.network = network;
        this.owner = owner;
    }

    static MacAddress mac(RBridge rbridge, Link link) {
        return MacAddress.valueOf((long) rbridge.id << 16 | link.number);
    }

    static MacAddress station(RBridge rbridge) {
        return MacAddress.valueOf(0x020000000000L + rbridge.id);
    }

    static Nickname nickname(RBridge rbridge) {
        return Nickname.of(rbridge.nicknames.keySet().iterator().next());
    }

    boolean owns(RBridge rbridge) {
        return rbridge.owner == owner;
    }

    DeviceId device(RBridge rbridge) {
        return DeviceId.deviceId((owns(rbridge) ? "of:" : "isis:") + rbridge.id);
    }

    <E extends PlanEntry> Optional<E> entry(RBridge rbridge, PlanKey key, Class<E> kind) {
        return planner.entry(device(rbridge), key).map(kind::cast);
    }

    /** The entry that a label's flood finds. In the draft, one tag is read as a VLAN. */
    Optional<Flood> flood(RBridge rbridge, Label label, Optional<MacAddress> group) {
        Label read = rbridge.singleTag && !network.rfc ? Label.vlan(label.high()) : label;
        return entry(rbridge, PlanKey.flood(read, group), Flood.class)
                .or(() -> entry(rbridge, PlanKey.flood(read, Optional.empty()), Flood.class));
    }

    static List<PortNumber> branches(Flood flood, Tree tree) {
        return flood.tree().equals(tree)
                ? flood.branches()
                : Optional.<List<PortNumber>>ofNullable(flood.otherTrees().get(tree))
                        .orElse(List.of());
    }

    /** Tells the planner all that the network says now. */
    List<PlanUpdate> flush() {
        List<Node> nodes = new ArrayList<>();
        List<Trunk> trunks = new ArrayList<>(Lists.transform(network.links, this::trunk));
        Map<DeviceId, RangeSet<Label>> interests = new HashMap<>();
        for (RBridge rbridge : network.rbridges) {
            List<Node> named = nodes(rbridge);
            nodes.addAll(named);
            for (Node further : Iterables.skip(named, 1)) {
                PortNumber port = PortNumber.portNumber(INNER_PORTS + further.nickname().value());
                trunks.add(
                        ImmutableTrunk.of(
                                ImmutableMap.of(
                                        new ConnectPoint(device(rbridge), port), MacAddress.ZERO,
                                        new ConnectPoint(further.device(), port), MacAddress.ZERO),
                                1));
            }
            if (!owns(rbridge)) {
                RangeSet<Label> labels = TreeRangeSet.create();
                rbridge.labels.forEach(label -> labels.add(Range.singleton(Label.parse(label))));
                named.forEach(node -> interests.put(node.device(), labels));
            }
            PlainNetwork.LABELS.forEach(label -> serve(rbridge, label));
        }
        planner.configure(
                ImmutableCampusConfig.copyOf(CampusConfig.defaults())
                        .withProfile(network.rfc ? Profile.RFC : Profile.DRAFT)
                        .withSerialUnicast(serialUnicast));
        planner.setTopology(ImmutableTopology.of(nodes, trunks).withStandard(true));
        planner.setForeignInterests(interests);
        return planner.flush();
    }

    Map<PlanKey, PlanEntry> plan(RBridge rbridge) {
        return Maps.uniqueIndex(planner.entries(device(rbridge)), PlanEntry::key);
    }

    private void serve(RBridge rbridge, String name) {
        Label label = Label.parse(name);
        PortNumber port = PortNumber.portNumber(STATION_PORTS + PlainNetwork.LABELS.indexOf(name));
        Endpoint at = Endpoint.of(new ConnectPoint(device(rbridge), port), 10);
        planner.putStation(label, station(rbridge), at);
        if (rbridge == network.rbridges.get(0)) {
            planner.putGroup(label, GROUP, Set.of(at));
        }
        if (owns(rbridge) && rbridge.labels.contains(name)) {
            planner.attach(
                    ImmutableAttachment.of(at, label, false, Map.of(), Attachment.Gate.OPEN));
        } else {
            planner.detach(at);
        }
    }

    private List<Node> nodes(RBridge rbridge) {
        ImmutableNode node =
                ImmutableNode.of(device(rbridge), null, rbridge.id, 0, rbridge.singleTag, false)
                        .withForeign(!owns(rbridge))
                        .withOverloaded(rbridge.overloaded)
                        .withTreesWanted(rbridge.treesWanted)
                        .withMaxTrees(rbridge.maxTrees)
                        .withTreeRoots(
                                rbridge.treeRoots.stream()
                                        .map(Nickname::of)
                                        .collect(toImmutableList()));
        List<Node> nodes = new ArrayList<>();
        rbridge.nicknames.forEach(
                (name, priority) ->
                        nodes.add(
                                node.withDevice(
                                                nodes.isEmpty()
                                                        ? node.device()
                                                        : DeviceId.deviceId(
                                                                node.device() + "." + name))
                                        .withNickname(Nickname.of(name))
                                        .withTreeRootPriority(priority)));
        return nodes.isEmpty() ? List.of(node) : nodes;
    }

    private Trunk trunk(Link link) {
        Map<ConnectPoint, MacAddress> ends = new LinkedHashMap<>();
        ImmutableTable.Builder<ConnectPoint, ConnectPoint, Integer> metrics =
                ImmutableTable.builder();
        link.metrics.forEach(
                (from, metric) -> {
                    ends.put(end(from, link), mac(from, link));
                    for (RBridge to : link.metrics.keySet()) {
                        if (to != from && metric != PlainNetwork.UNUSABLE) {
                            metrics.put(end(from, link), end(to, link), metric);
                        }
                    }
                });
        return ImmutableTrunk.of(ends, 1)
                .withMetrics(metrics.build())
                .withPseudonode(link.pseudonode)
                .withPreference(link.preference);
    }

    private ConnectPoint end(RBridge rbridge, Link link) {
        return new ConnectPoint(device(rbridge), PortNumber.portNumber(link.number));
    }
}
