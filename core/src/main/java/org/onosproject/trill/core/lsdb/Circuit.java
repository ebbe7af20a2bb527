package org.onosproject.trill.core.lsdb;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.ImmutableSnp;
import org.onosproject.trill.core.packet.LspEntry;
import org.onosproject.trill.core.packet.LspId;
import org.onosproject.trill.core.packet.Scope;
import org.onosproject.trill.core.packet.Snp;
import org.onosproject.trill.core.packet.SnpCodec;

/**
 * What one link still has to get of one database: the SRM and SSN flags of ISO 10589. One of our
 * ports speaks for all that are on the link.
 */
final class Circuit {
    /**
     * On a point-to-point link, an LSP is sent again after this many milliseconds without an
     * acknowledgement.
     */
    private static final long RETRANSMIT = 5000;

    private static final long CSNP_INTERVAL = 10_000;

    /** Requests and acknowledgements are gathered for this many milliseconds. */
    private static final long PSNP_INTERVAL = 200;

    /** The most PDUs in one tick of the campus: 160 a second. */
    private static final int PDUS_PER_TICK = 8;

    private final Context context;
    private final Scope scope;
    private final LinkStateDatabase database;
    private final Port port;
    private final Set<LspId> toSend = new LinkedHashSet<>();

    /** By the time of sending, the oldest first. */
    private final Map<LspId, Long> unacknowledged = new LinkedHashMap<>();

    private final Map<LspId, LspEntry> toList = new LinkedHashMap<>();
    private final Deque<Snp> csnps = new ArrayDeque<>();
    private Set<List<Object>> adjacencies = Set.of();
    private long nextCsnp;
    private long nextPsnp;

    Circuit(Context context, Scope scope, LinkStateDatabase database, Port port) {
        this.context = context;
        this.scope = scope;
        this.database = database;
        this.port = port;
    }

    Port port() {
        return port;
    }

    boolean isPointToPoint() {
        return port.config().mode() == PortConfig.Mode.P2P;
    }

    /** On a LAN, only the DRB sends CSNPs and answers PSNPs. */
    boolean synchronizes() {
        return isPointToPoint() || port.link().ownDrb().isPresent();
    }

    /** Offers the whole database if a neighbour has come, or has begun to hear us. */
    void followAdjacencies() {
        Set<List<Object>> now =
                port.externalNeighbors().all().stream()
                        .map(each -> List.<Object>of(each.mac(), each.systemId(), each.twoWay()))
                        .collect(toImmutableSet());
        if (!adjacencies.containsAll(now)) {
            database.all().forEach(lsp -> send(lsp.id()));
            nextCsnp = 0;
        }
        adjacencies = now;
    }

    /** The link lacks our version of the LSP. */
    void send(LspId id) {
        unacknowledged.remove(id);
        toList.remove(id);
        toSend.add(id);
    }

    /** The link has our version, or a newer one. */
    void dontSend(LspId id) {
        unacknowledged.remove(id);
        toSend.remove(id);
    }

    /** Lists a version in the next PSNP. That acknowledges it, and asks for any newer one. */
    void list(LspEntry entry) {
        if (toList.size() < LinkStateDatabase.FROM_PEERS) {
            toList.put(entry.id(), entry);
        }
    }

    /** The link has sent us this version. */
    void received(LspEntry entry) {
        dontSend(entry.id());
        toList.remove(entry.id());
        if (isPointToPoint()) {
            list(entry);
        }
    }

    /** The PDUs to send at this tick. */
    List<byte[]> due() {
        long now = context.now();
        unacknowledged.entrySet().stream()
                .takeWhile(sent -> now - sent.getValue() >= RETRANSMIT)
                .map(Map.Entry::getKey)
                .collect(toImmutableList())
                .forEach(this::send);
        List<byte[]> pdus = new ArrayList<>();
        if (now >= nextPsnp && !toList.isEmpty()) {
            nextPsnp = now + PSNP_INTERVAL;
            List<LspEntry> entries =
                    ImmutableList.copyOf(Iterables.limit(toList.values(), SnpCodec.MAX_ENTRIES));
            entries.forEach(entry -> toList.remove(entry.id()));
            pdus.add(
                    encode(
                            ImmutableSnp.builder()
                                    .scope(scope)
                                    .source(port.rbridge().systemId())
                                    .entries(entries)
                                    .build()));
        }
        for (Iterator<LspId> next = toSend.iterator();
                next.hasNext() && pdus.size() < PDUS_PER_TICK; ) {
            LspId id = next.next();
            next.remove();
            database.get(id)
                    .ifPresent(
                            lsp -> {
                                pdus.add(lsp.toBytes(now));
                                if (isPointToPoint()) {
                                    unacknowledged.put(id, now);
                                }
                            });
        }
        if (now >= nextCsnp && csnps.isEmpty() && synchronizes()) {
            nextCsnp = now + Math.min(CSNP_INTERVAL, context.holdingTime());
            csnps.addAll(
                    SnpCodec.complete(
                            scope,
                            port.rbridge().systemId(),
                            database.all().stream()
                                    .map(lsp -> lsp.entry(now))
                                    .collect(toImmutableList())));
        }
        // LSPs may use up every tick, and must not keep the CSNPs back.
        if (!csnps.isEmpty()) {
            pdus.add(encode(csnps.remove()));
        }
        return pdus;
    }

    private byte[] encode(Snp snp) {
        return context.authentication().sign(SnpCodec.encode(snp));
    }
}
