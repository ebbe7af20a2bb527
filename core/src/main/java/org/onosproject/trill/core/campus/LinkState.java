package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.RangeSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.link.Links;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.lsdb.AllocatedLabelGuard;
import org.onosproject.trill.core.lsdb.ForeignEdge;
import org.onosproject.trill.core.lsdb.ForeignNodes;
import org.onosproject.trill.core.lsdb.ImmutableNicknameClaim;
import org.onosproject.trill.core.lsdb.LinkStateDatabase;
import org.onosproject.trill.core.lsdb.LspRecord;
import org.onosproject.trill.core.lsdb.NicknameClaim;
import org.onosproject.trill.core.lsdb.NodeState;
import org.onosproject.trill.core.lsdb.OwnLinkState;
import org.onosproject.trill.core.lsdb.SingleTagEdges;
import org.onosproject.trill.core.lsdb.StandardTopology;
import org.onosproject.trill.core.packet.LspId;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.Scope;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Topology;

/**
 * Joins IS-IS to the rest of the campus. It passes what the database says to the nicknames, the
 * conflicts of labels, the routes and the stations.
 */
final class LinkState {
    /** After a bound is passed, peering stays withdrawn for this many Holding Times. */
    private static final int WITHDRAWAL = 3;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final StateSerializer serializer;
    private final IsIsSpeaker speaker;
    private final LinkStateDatabase database;
    private final ForeignNodes foreign;
    private final SingleTagEdges edges;
    private final OwnLinkState own;
    private final AllocatedLabelGuard allocatedLabels;

    /**
     * When each of our RBridges last lost its nickname. A station on a trusted link must not keep
     * the campus renaming.
     */
    private final Map<SystemId, Long> renamedAt = new HashMap<>();

    private List<Node> routed = List.of();
    private @Nullable String excess;
    private long excessUntil;
    private boolean topologyChanged;
    private boolean nicknamesStale;

    LinkState(Context context, RBridges rbridges, Planner planner, StateSerializer serializer) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.serializer = serializer;
        speaker = new IsIsSpeaker(context, rbridges);
        database = speaker.process(Scope.LEVEL_1).database();
        foreign = new ForeignNodes(rbridges, database);
        edges = new SingleTagEdges(context, rbridges, database, foreign);
        own = new OwnLinkState(context, rbridges, foreign);
        allocatedLabels = new AllocatedLabelGuard(rbridges);
    }

    IsIsSpeaker speaker() {
        return speaker;
    }

    ForeignNodes foreign() {
        return foreign;
    }

    SingleTagEdges edges() {
        return edges;
    }

    OwnLinkState own() {
        return own;
    }

    AllocatedLabelGuard allocatedLabels() {
        return allocatedLabels;
    }

    /** Why peering is withdrawn, if it is. */
    Optional<String> excess() {
        return speaker.process(Scope.LEVEL_1)
                .overflow()
                .or(() -> Optional.ofNullable(excess).filter(why -> context.now() < excessUntil));
    }

    private void exceeded(String why) {
        excess = why;
        excessUntil = context.now() + WITHDRAWAL * context.holdingTime();
    }

    /**
     * Applies the LSPs that have arrived. They are taken in batches, because one can affect every
     * switch. Returns true if the conflicts of labels may have changed.
     */
    boolean sweep(Links links, HostTracker hosts) {
        Set<NodeId> touched = new LinkedHashSet<>();
        for (LspId id : database.takeChanges()) {
            touched.add(id.node());
            serializer.lsp(id, database.get(id).flatMap(LspRecord::of));
        }
        // A switch that joins may have been another campus's.
        foreign.all().keySet().stream()
                .filter(node -> rbridges.get(node.system()).isPresent())
                .forEach(touched::add);
        boolean changed = false;
        for (NodeId node : touched) {
            NodeState before = foreign.all().get(node);
            if (foreign.update(node)) {
                changed = true;
                forgetLostStations(hosts, before, foreign.all().get(node));
            }
            edges.update(node);
        }
        changed |= foreign.findReachable(speaker.withNeighbours());
        allocatedLabels
                .update(foreign.behindPeers(speaker.withNeighbours()))
                .forEach(links::markDirty);
        topologyChanged |= changed;
        nicknamesStale |= changed;
        if (nicknamesStale) {
            settleNicknames(links);
        }
        if (planner.exceedsForeignLabels()) {
            exceeded("the peers ask us to carry more labels than the bound on labels in transit");
        }
        links.withdrawPeering(
                excess().map(why -> "all peering is withdrawn, because " + why).orElse(null));
        links.setRouted(
                routed.stream()
                        .map(node -> SystemId.of(node.systemId()))
                        .collect(toImmutableSet()));
        boolean conflictsChanged = edges.sweep();
        if (conflictsChanged) {
            serializer.edges(edges.inForce());
        }
        return conflictsChanged;
    }

    private void forgetLostStations(
            HostTracker hosts, @Nullable NodeState before, @Nullable NodeState after) {
        if (before != null && after != null) {
            RangeSet<Label> lost = after.lostSince(before);
            routed.stream()
                    .filter(
                            node ->
                                    !lost.isEmpty()
                                            && node.systemId() == after.id().system().value())
                    .forEach(node -> hosts.forgetForeign(node.device(), lost));
        }
    }

    /** RFC 6325 section 3.7.3. */
    private void settleNicknames(Links links) {
        nicknamesStale = false;
        links.setForeignNicknames(foreign.nicknames());
        renamedAt.values().removeIf(time -> context.now() - time >= context.helloInterval());
        Map<Nickname, NicknameClaim> claims = foreign.claims();
        for (RBridge rbridge : rbridges.all()) {
            NicknameClaim rival = claims.get(rbridge.nickname());
            if (rival == null
                    || !rival.beats(
                            ImmutableNicknameClaim.of(
                                    own.nickname(rbridge).priority(),
                                    NodeId.of(rbridge.systemId())))) {
                continue;
            }
            if (renamedAt.putIfAbsent(rbridge.systemId(), context.now()) == null) {
                links.yieldNickname(rbridge, rival.holder().system());
            } else {
                nicknamesStale = true;
            }
        }
    }

    /**
     * Whether the foreign part of the topology has changed since the last call. Only a campus that
     * peers cares.
     */
    boolean takeTopologyChange() {
        boolean changed = topologyChanged && context.config().hasPeering();
        topologyChanged = false;
        return changed;
    }

    /**
     * The topology with the foreign RBridges, if the campus is configured to peer and they are
     * within the bounds.
     */
    Optional<Topology> topology() {
        nicknamesStale = true;
        Optional<Topology> topology = Optional.empty();
        if (context.config().hasPeering() && excess().isEmpty()) {
            topology = new StandardTopology(context, rbridges, own, foreign).build();
            if (topology.isEmpty()) {
                exceeded(StandardTopology.bounds());
            }
        }
        speaker.topologyChanged(topology.isEmpty());
        routed =
                topology.stream()
                        .flatMap(each -> each.nodes().stream())
                        .filter(Node::foreign)
                        .collect(toImmutableList());
        return topology;
    }

    /** What each foreign node of the last topology serves. */
    Map<DeviceId, RangeSet<Label>> interests() {
        return routed.stream()
                .filter(node -> node.nickname() != null)
                .collect(
                        toImmutableMap(
                                Node::device,
                                node ->
                                        requireNonNull(
                                                        foreign.all()
                                                                .get(
                                                                        NodeId.of(
                                                                                SystemId.of(
                                                                                        node
                                                                                                .systemId()))))
                                                .interests()));
    }

    List<LspRecord> records() {
        return database.all().stream()
                .flatMap(lsp -> LspRecord.of(lsp).stream())
                .collect(toImmutableList());
    }

    void restore(List<LspRecord> lsps, List<ForeignEdge> announced) {
        lsps.forEach(record -> speaker.process(Scope.LEVEL_1).restore(record.toLsp()));
        announced.forEach(edges::restore);
        rbridges.ports().forEach(speaker::update);
    }
}
