package org.onosproject.trill.core.lsdb;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.LspId;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.SystemId;

/**
 * The VLANs that foreign single-tag RBridges announce. An announcement holds until a newer LSP ends
 * it, or it expires, or its RBridge has been out of reach for three Holding Times. So it outlasts a
 * flap and a change of leader.
 */
public final class SingleTagEdges {
    private static final int HOLDING_TIMES = 3;

    /** One fragment's announcement. */
    private static final class Announcement {
        final ForeignEdge edge;
        final long expiresAt;
        long reachedAt;

        Announcement(ForeignEdge edge, long expiresAt, long reachedAt) {
            this.edge = edge;
            this.expiresAt = expiresAt;
            this.reachedAt = reachedAt;
        }
    }

    private final Context context;
    private final RBridges rbridges;
    private final LinkStateDatabase database;
    private final ForeignNodes nodes;
    private final Map<LspId, Announcement> announcements = new TreeMap<>();
    private List<ForeignEdge> inForce = List.of();

    /** The first sweep counts as a change, so that the records are brought up to date. */
    private boolean swept;

    public SingleTagEdges(
            Context context, RBridges rbridges, LinkStateDatabase database, ForeignNodes nodes) {
        this.context = context;
        this.rbridges = rbridges;
        this.database = database;
        this.nodes = nodes;
    }

    public void restore(ForeignEdge edge) {
        LspId id = LspId.of(NodeId.of(SystemId.of(edge.systemId())), edge.fragment());
        announcements.put(
                id, new Announcement(edge, context.now() + edge.lifetime() * 1000L, context.now()));
    }

    /**
     * Reads the LSPs of an RBridge again. The database of a new leader may be older than the
     * records.
     */
    public void update(NodeId node) {
        boolean labels =
                Optional.ofNullable(nodes.all().get(node)).filter(NodeState::labels).isPresent();
        for (StoredLsp stored : database.of(node)) {
            Announcement before = announcements.get(stored.id());
            Lsp lsp = LspCodec.decode(stored.pdu());
            if (before != null && before.edge.sequence() > lsp.sequence()) {
                continue;
            }
            announcements.remove(stored.id());
            Source source = stored.source().orElse(null);
            if (source != null
                    && !labels
                    && !node.isPseudonode()
                    && !lsp.vlans().isEmpty()
                    && !mayKnowLabels(stored, node)) {
                ForeignEdge edge =
                        ImmutableForeignEdge.builder()
                                .systemId(node.system().value())
                                .fragment(lsp.fragment())
                                .sequence(lsp.sequence())
                                .lifetime(lsp.lifetime())
                                .port(source.port())
                                .neighbour(source.neighbour())
                                .labels(false)
                                .vlans(lsp.vlans())
                                .build();
                announcements.put(
                        stored.id(),
                        new Announcement(
                                edge,
                                stored.expiresAt(),
                                before == null ? Long.MIN_VALUE / 2 : before.reachedAt));
            }
        }
    }

    /**
     * Only fragment zero tells, and an RBridge without it is in no route. Without this test, a
     * peer's later fragment that arrived first would shut its own labels.
     */
    private boolean mayKnowLabels(StoredLsp fragment, NodeId node) {
        return !nodes.all().containsKey(node)
                && fragment.source()
                        .filter(source -> context.config().port(source.port()).peering())
                        .isPresent();
    }

    /** Returns true if the announcements in force have changed. */
    public boolean sweep() {
        long now = context.now();
        announcements
                .entrySet()
                .removeIf(
                        each ->
                                each.getValue().expiresAt <= now
                                        || rbridges.get(each.getKey().system()).isPresent());
        announcements.forEach(
                (id, each) -> {
                    if (nodes.isReachable(id.node()) || isBroughtByNeighbour(each.edge)) {
                        each.reachedAt = now;
                    }
                });
        List<ForeignEdge> before = inForce;
        inForce =
                announcements.values().stream()
                        .filter(
                                each ->
                                        now - each.reachedAt
                                                < HOLDING_TIMES * context.holdingTime())
                        .map(each -> each.edge)
                        .collect(toImmutableList());
        boolean changed = !swept || !inForce.equals(before);
        swept = true;
        return changed;
    }

    private boolean isBroughtByNeighbour(ForeignEdge edge) {
        return rbridges.port(edge.port())
                .filter(port -> port.isUp() && port.externalNeighbors().contains(edge.neighbour()))
                .isPresent();
    }

    public List<ForeignEdge> inForce() {
        return inForce;
    }

    /** By system ID. The first release also stored the fragments of RBridges that know labels. */
    public Map<String, VlanSet> vlans() {
        Map<String, VlanSet> edges = new HashMap<>();
        inForce.forEach(
                each ->
                        edges.merge(
                                SystemId.of(each.systemId()).toString(),
                                each.vlans(),
                                VlanSet::union));
        inForce.stream()
                .filter(ForeignEdge::labels)
                .forEach(each -> edges.remove(SystemId.of(each.systemId()).toString()));
        return edges;
    }
}
