package org.onosproject.trill.core.lsdb;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import com.google.common.collect.Range;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.packet.LspId;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.SystemId;

/**
 * The LSPs of one flooding scope, ours and foreign ones. All our RBridges share it, so nothing is
 * flooded between them.
 */
public final class LinkStateDatabase {
    /** The most LSPs kept from one port that does not peer. */
    static final int PER_PORT = 1024;

    /** The most kept from all such ports together. */
    static final int WITHOUT_PEERING = 4096;

    /**
     * The most kept from the peering ports. They have room of their own, which no other port can
     * take.
     */
    static final int FROM_PEERS = 8192;

    private final Context context;
    private final NavigableMap<LspId, StoredLsp> lsps = new TreeMap<>();
    private final NavigableSet<StoredLsp> byExpiry =
            new TreeSet<>(comparingLong(StoredLsp::expiresAt).thenComparing(StoredLsp::id));
    private final Multiset<ConnectPoint> fromPort = HashMultiset.create();
    private final Set<LspId> changed = new LinkedHashSet<>();

    LinkStateDatabase(Context context) {
        this.context = context;
    }

    public Optional<StoredLsp> get(LspId id) {
        return Optional.ofNullable(lsps.get(id));
    }

    /** In order of ID. */
    public Collection<StoredLsp> all() {
        return Collections.unmodifiableCollection(lsps.values());
    }

    Collection<StoredLsp> in(Range<LspId> range) {
        return Maps.subMap(lsps, range).values();
    }

    /** The fragments of one RBridge or pseudonode. */
    Collection<StoredLsp> of(NodeId node) {
        return in(Range.closed(LspId.of(node, 0), LspId.of(node, 0xFF)));
    }

    /** The LSPs of one RBridge and of its pseudonodes. */
    Collection<StoredLsp> of(SystemId system) {
        return in(
                Range.closed(
                        LspId.of(NodeId.of(system), 0), LspId.of(NodeId.of(system, 0xFF), 0xFF)));
    }

    /** Whether a further LSP from the port would be within the bounds. */
    boolean hasRoom(ConnectPoint port) {
        boolean peers = context.config().port(port).peering();
        int alike =
                fromPort.entrySet().stream()
                        .filter(each -> context.config().port(each.getElement()).peering() == peers)
                        .mapToInt(Multiset.Entry::getCount)
                        .sum();
        return peers
                ? alike < FROM_PEERS
                : alike < WITHOUT_PEERING && fromPort.count(port) < PER_PORT;
    }

    void put(StoredLsp lsp) {
        remove(lsp.id());
        lsps.put(lsp.id(), lsp);
        byExpiry.add(lsp);
        lsp.source().ifPresent(source -> fromPort.add(source.port()));
    }

    void remove(LspId id) {
        StoredLsp old = lsps.remove(id);
        if (old != null) {
            byExpiry.remove(old);
            old.source().ifPresent(source -> fromPort.remove(source.port()));
        }
        changed.add(id);
    }

    List<StoredLsp> expired() {
        return byExpiry.stream()
                .takeWhile(lsp -> lsp.expiresAt() <= context.now())
                .collect(toImmutableList());
    }

    /** The LSPs that have been added, replaced or removed since the last call. */
    public List<LspId> takeChanges() {
        List<LspId> taken = List.copyOf(changed);
        changed.clear();
        return taken;
    }
}
