package org.onosproject.trill.core.lsdb;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.Capabilities;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.SystemId;

/**
 * The LSPs of foreign RBridges. We read them only to find single-tag edges: we neither route
 * through foreign RBridges nor flood their LSPs on.
 */
public final class LinkStateDatabase {
    /** The most fragments kept from one port. */
    static final int FRAGMENTS_PER_PORT = 1024;

    private final Context context;
    private final RBridges rbridges;
    private final Map<String, ForeignEdge> fragments = new LinkedHashMap<>();
    private final Map<String, Long> expiry = new HashMap<>();
    private boolean changed;

    public LinkStateDatabase(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
    }

    public PacketDisposition read(Port port, EthernetFrame frame) throws MalformedFrameException {
        Lsp lsp = LspCodec.decode(frame.payload());
        // An LSP can take labels out of service everywhere, so none is accepted from an access
        // port.
        if (port.config().mode() == PortConfig.Mode.ACCESS
                || !isAdjacent(port, frame.source())
                || rbridges.get(lsp.systemId()).isPresent()) {
            return PacketDisposition.LSP_REFUSED;
        }
        if (lsp.pseudonode() != 0) {
            return PacketDisposition.LSP;
        }
        ForeignEdge edge =
                ImmutableForeignEdge.builder()
                        .systemId(lsp.systemId().value())
                        .fragment(lsp.fragment())
                        .sequence(lsp.sequence())
                        .lifetime(lsp.lifetime())
                        .port(port.id())
                        .neighbour(frame.source())
                        .labels(lsp.capabilities().filter(Capabilities::labels).isPresent())
                        .vlans(lsp.vlans())
                        .build();
        ForeignEdge before = fragments.get(edge.name());
        if (before == null
                && fragments.values().stream().filter(each -> each.port().equals(port.id())).count()
                        >= FRAGMENTS_PER_PORT) {
            return PacketDisposition.TABLE_FULL;
        }
        boolean purge = edge.lifetime() == 0;
        if (before == null
                || edge.sequence() > before.sequence()
                || (purge && edge.sequence() == before.sequence())) {
            put(edge);
        }
        return PacketDisposition.LSP;
    }

    private static boolean isAdjacent(Port port, MacAddress neighbour) {
        return port.isUp()
                && port.externalNeighbors().all().stream()
                        .anyMatch(each -> each.candidate().mac().equals(neighbour));
    }

    public void put(ForeignEdge edge) {
        fragments.put(edge.name(), edge);
        expiry.put(edge.name(), context.now() + edge.lifetime() * 1000L);
        changed = true;
    }

    /**
     * Removes the fragments that have expired. Returns true if anything has changed since the last
     * sweep.
     */
    public boolean sweep() {
        boolean any = fragments.values().removeIf(this::isStale) || changed;
        expiry.keySet().retainAll(fragments.keySet());
        changed = false;
        return any;
    }

    private boolean isStale(ForeignEdge edge) {
        return expiry.getOrDefault(edge.name(), 0L) <= context.now()
                || rbridges.port(edge.port())
                        .filter(port -> isAdjacent(port, edge.neighbour()))
                        .isEmpty();
    }

    public Collection<ForeignEdge> all() {
        return Collections.unmodifiableCollection(fragments.values());
    }

    /** The VLANs of each RBridge of which no fragment announces support for labels. */
    public Map<String, VlanSet> singleTagEdges() {
        Map<String, VlanSet> edges = new HashMap<>();
        fragments
                .values()
                .forEach(
                        each ->
                                edges.merge(
                                        SystemId.of(each.systemId()).toString(),
                                        each.vlans(),
                                        VlanSet::union));
        fragments.values().stream()
                .filter(ForeignEdge::labels)
                .forEach(each -> edges.remove(SystemId.of(each.systemId()).toString()));
        return edges;
    }
}
