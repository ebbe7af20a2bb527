package org.onosproject.trill.core.lsdb;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.NicknameRecord;
import org.onosproject.trill.core.packet.NodeId;

/** The foreign RBridges and pseudonodes that the database describes. */
public final class ForeignNodes {
    private final RBridges rbridges;
    private final LinkStateDatabase database;
    private final NavigableMap<NodeId, NodeState> nodes = new TreeMap<>();
    private Set<NodeId> reachable = Set.of();

    public ForeignNodes(RBridges rbridges, LinkStateDatabase database) {
        this.rbridges = rbridges;
        this.database = database;
    }

    /** In order of ID. */
    public Map<NodeId, NodeState> all() {
        return Collections.unmodifiableMap(nodes);
    }

    /** Reads a node's LSPs again. Returns true if what they say has changed. */
    public boolean update(NodeId node) {
        Optional<NodeState> state =
                rbridges.get(node.system()).isPresent()
                        ? Optional.empty()
                        : NodeState.of(
                                database.of(node).stream()
                                        .filter(lsp -> !lsp.isPurge())
                                        .map(lsp -> LspCodec.decode(lsp.pdu()))
                                        .collect(toImmutableList()));
        return !state.equals(
                Optional.ofNullable(
                        state.isPresent() ? nodes.put(node, state.get()) : nodes.remove(node)));
    }

    /** Whether flooding reaches the node, whether or not TRILL Data can (RFC 7780 section 2.1). */
    public boolean isReachable(NodeId node) {
        return reachable.contains(node);
    }

    /** Searches from the neighbours of these ports. Returns true if the result has changed. */
    public boolean findReachable(Collection<Port> withNeighbours) {
        Set<NodeId> found = search(withNeighbours);
        boolean changed = !found.equals(reachable);
        reachable = found;
        return changed;
    }

    /** The nodes that peering ports lead to, or will lead to once their adjacencies are in use. */
    public List<NodeState> behindPeers(Collection<Port> withNeighbours) {
        Set<NodeId> found =
                search(
                        withNeighbours.stream()
                                .filter(port -> port.config().peering())
                                .collect(toImmutableList()));
        return nodes.values().stream()
                .filter(node -> found.contains(node.id()))
                .collect(toImmutableList());
    }

    private Set<NodeId> search(Collection<Port> withNeighbours) {
        Set<NodeId> found = new HashSet<>();
        withNeighbours.stream()
                .flatMap(port -> port.externalNeighbors().all().stream())
                .map(each -> NodeId.of(each.systemId()))
                .filter(nodes::containsKey)
                .forEach(found::add);
        Deque<NodeId> open = new ArrayDeque<>(found);
        while (!open.isEmpty()) {
            NodeId from = open.remove();
            for (NodeId to : requireNonNull(nodes.get(from)).neighbours().keySet()) {
                NodeState far = nodes.get(to);
                if (far != null && far.neighbours().containsKey(from) && found.add(to)) {
                    open.add(to);
                }
            }
        }
        return found;
    }

    /** Every nickname that an LSP claims, reachable or not. */
    public Set<Nickname> nicknames() {
        return nodes.values().stream()
                .flatMap(node -> node.nicknames().stream())
                .map(NicknameRecord::nickname)
                .collect(toImmutableSet());
    }

    /** The strongest claim of a reachable node to each nickname. */
    public Map<Nickname, NicknameClaim> claims() {
        Map<Nickname, NicknameClaim> claims = new HashMap<>();
        for (NodeState node : nodes.values()) {
            if (isReachable(node.id())) {
                node.nicknames()
                        .forEach(
                                held ->
                                        claims.merge(
                                                held.nickname(),
                                                ImmutableNicknameClaim.of(
                                                        held.priority(), node.id()),
                                                (one, other) -> one.beats(other) ? one : other));
            }
        }
        return claims;
    }
}
