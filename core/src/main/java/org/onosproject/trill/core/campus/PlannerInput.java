package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.config.RBridgeConfig;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.FloodRole;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.lsdb.OwnLinkState;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.ImmutableLagShare;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.LagShare;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.route.ImmutableNode;
import org.onosproject.trill.core.route.ImmutableTopology;
import org.onosproject.trill.core.route.ImmutableTrunk;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Topology;
import org.onosproject.trill.core.route.Trunk;

/** Passes the results of the link layer to the planner: the topology, the ports and the gates. */
final class PlannerInput {
    /** Is called for each endpoint that is attached, changed or detached. */
    interface Listener {
        void changed(Port port, @Nullable Attachment before, @Nullable Attachment after);
    }

    /**
     * The cost added to a faulty trunk. It exceeds the cost of the longest path that the hop count
     * allows.
     */
    private static final int FAULTY_TRUNK = 1 << 30;

    private final Context context;
    private final RBridges rbridges;
    private final ForwardingStateController forwardingState;
    private final Planner planner;
    private final EndpointMeters meters;
    private final LinkState linkState;
    private final SuppressedGates suppressed;
    private final Map<ConnectPoint, Map<Integer, Attachment>> attached = new HashMap<>();
    private final Map<ConnectPoint, List<Object>> lastInputs = new HashMap<>();

    PlannerInput(
            Context context,
            RBridges rbridges,
            ForwardingStateController forwardingState,
            Planner planner,
            EndpointMeters meters,
            LinkState linkState,
            SuppressedGates suppressed) {
        this.suppressed = suppressed;
        this.linkState = linkState;
        this.context = context;
        this.rbridges = rbridges;
        this.forwardingState = forwardingState;
        this.planner = planner;
        this.meters = meters;
    }

    void updateTopology() {
        planner.setTopology(linkState.topology().orElseGet(this::ownTopology));
        planner.setForeignInterests(linkState.interests());
    }

    private Topology ownTopology() {
        List<Node> nodes = new ArrayList<>();
        for (RBridge rbridge : rbridges.all()) {
            RBridgeConfig config = rbridge.config();
            nodes.add(
                    ImmutableNode.of(
                            rbridge.device(),
                            rbridge.nickname(),
                            rbridge.systemId().value(),
                            config.treeRootPriority(),
                            config.singleTag(),
                            config.drained()));
        }
        nodes.sort(comparingLong(Node::systemId));
        List<Trunk> trunks =
                rbridges.ports()
                        .filter(port -> port.trunk().isAdmitted())
                        .sorted(Port.ORDER)
                        .map(Port::link)
                        .distinct()
                        .map(this::trunk)
                        .collect(toImmutableList());
        return ImmutableTopology.of(nodes, trunks);
    }

    /** Routes and trees use a trunk with one of these ports only where they have no other way. */
    void avoid(Set<ConnectPoint> ports) {
        if (!ports.equals(linkState.own().faulty())) {
            linkState.own().setFaulty(ports);
            updateTopology();
        }
    }

    private Trunk trunk(Link link) {
        Map<ConnectPoint, MacAddress> ends = new LinkedHashMap<>();
        link.trunkEnds().forEach(port -> ends.put(port.id(), port.mac()));
        boolean faulty = !Collections.disjoint(linkState.own().faulty(), ends.keySet());
        return ImmutableTrunk.of(ends, link.cost() + (faulty ? FAULTY_TRUNK : 0))
                .withPseudonode(
                        OwnLinkState.pseudonode(link)
                                .filter(id -> ends.size() > 2)
                                .map(NodeId::value)
                                .orElse(0L));
    }

    void updatePort(Port port, Listener listener) {
        if (port.needsRules()) {
            planner.putPort(port.rbridge().device(), plan(port));
        } else if (port.isUp()) {
            planner.putPort(
                    port.rbridge().device(),
                    ImmutablePortPlan.builder()
                            .port(port.number())
                            .mac(port.mac())
                            .outerVlan(VlanSet.NO_VLAN)
                            .stations(false)
                            .disabled(true)
                            .build());
        } else {
            planner.removePort(port.id());
        }
        VlanSet learning = learningOnly(port);
        // With thousands of VLANs, comparing these first saves comparing an attachment for each.
        List<Object> inputs =
                port.isUp()
                        ? List.of(
                                port.config(),
                                port.gates().appointed(),
                                port.gates().open(),
                                learning,
                                suppressed.inputs(),
                                share(port))
                        : null;
        if (Objects.equals(
                inputs,
                inputs == null
                        ? lastInputs.remove(port.id())
                        : lastInputs.put(port.id(), inputs))) {
            return;
        }
        Map<Integer, Attachment> after = attachments(port, learning);
        Map<Integer, Attachment> before =
                after.isEmpty() ? attached.remove(port.id()) : attached.put(port.id(), after);
        Map<Integer, Attachment> remaining = before == null ? new HashMap<>() : before;
        after.forEach(
                (vlan, attachment) -> {
                    Attachment old = remaining.remove(vlan);
                    if (!attachment.equals(old)) {
                        planner.attach(attachment);
                        suppressed.changed(old, attachment);
                        listener.changed(port, old, attachment);
                    }
                });
        for (Attachment old : remaining.values()) {
            planner.detach(old.endpoint());
            suppressed.changed(old, null);
            listener.changed(port, old, null);
        }
    }

    Optional<Attachment> attachment(Endpoint endpoint) {
        return Optional.ofNullable(
                attached.getOrDefault(endpoint.port(), Map.of()).get(endpoint.vlan()));
    }

    /** The VLANs of a port that have meters of their own. */
    VlanSet meteredVlans(Port port) {
        return VlanSet.of(meters.meteredVlans(port).stream().mapToInt(Integer::intValue));
    }

    private PortPlan plan(Port port) {
        Set<Integer> metered = meters.meteredVlans(port);
        int untagged = port.config().untagged();
        int designated = port.designatedVlan();
        boolean carries = !port.trunk().accepts().isEmpty() || !port.peering().accepts().isEmpty();
        return ImmutablePortPlan.builder()
                .port(port.number())
                .mac(port.mac())
                .neighbours(
                        port.trunk().accepts().stream()
                                .sorted(Port.ORDER)
                                .map(Port::mac)
                                .collect(toImmutableList()))
                .addAllNeighbours(port.peering().accepts())
                .outerVlan(carries && designated != untagged ? designated : VlanSet.NO_VLAN)
                .stations(!port.trunk().isCable())
                .opening(port.isOpening())
                .meteredVlans(metered)
                .untaggedVlan(metered.contains(untagged) ? untagged : VlanSet.NO_VLAN)
                .stormControl(
                        port.facesStations() ? port.config().stormControl() : StormControl.none())
                .build();
    }

    private Map<Integer, Attachment> attachments(Port port, VlanSet learning) {
        Map<Integer, Attachment> attachments = new LinkedHashMap<>();
        if (!port.isUp()) {
            return attachments;
        }
        PortConfig config = port.config();
        LagShare share = share(port).orElse(null);
        for (int vlan : port.gates().appointed()) {
            Attachment.Gate gate =
                    port.gates().open().contains(vlan)
                            ? Attachment.Gate.OPEN
                            : learning.contains(vlan)
                                    ? Attachment.Gate.LEARNING
                                    : Attachment.Gate.SHUT;
            attachments.put(
                    vlan,
                    ImmutableAttachment.of(
                                    Endpoint.of(port.id(), vlan),
                                    config.label(vlan),
                                    vlan == config.untagged(),
                                    config.priorityMap(),
                                    gate)
                            .withConfig(suppressed.settings(port, vlan))
                            .withShare(share));
        }
        return attachments;
    }

    private static Optional<LagShare> share(Port port) {
        FloodRole role = port.member().role();
        return port.member()
                .lag()
                .filter(Lag::isAggregating)
                .map(
                        lag ->
                                ImmutableLagShare.of(
                                        lag.name(),
                                        port.member().isDistributing(),
                                        role.local(),
                                        role.designated(),
                                        role.peers(),
                                        port.member().hadSibling()));
    }

    private VlanSet learningOnly(Port port) {
        if (!context.config().profile().learnsWhileInhibited()) {
            return VlanSet.NONE;
        }
        return forwardingState.blockReasons(port).stream()
                .filter(block -> block.timer().isPresent())
                .map(BlockReason::vlans)
                .reduce(VlanSet.NONE, VlanSet::union);
    }
}
