package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.lsdb.StoredLsp;
import org.onosproject.trill.core.lsdb.UpdateProcess;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.Scope;
import org.onosproject.trill.core.packet.SystemId;

/** Exchanges LSPs with foreign RBridges on behalf of all ours, and keeps ours up to date. */
final class IsIsSpeaker {
    /** The least time between two descriptions of the campus, in milliseconds. */
    private static final long GENERATION_INTERVAL = 100;

    private final Context context;
    private final RBridges rbridges;
    private final Map<Scope, UpdateProcess> processes = new EnumMap<>(Scope.class);
    private final Set<Port> withNeighbours = new LinkedHashSet<>();

    /** What each RBridge's LSPs were last made from. */
    private final Map<SystemId, List<Lsp>> described = new HashMap<>();

    private boolean overloaded = true;
    private boolean stale = true;
    private long nextGeneration;
    private long nextReview;

    IsIsSpeaker(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
        Stream.of(Scope.values())
                .forEach(
                        scope -> processes.put(scope, new UpdateProcess(context, rbridges, scope)));
    }

    UpdateProcess process(Scope scope) {
        return requireNonNull(processes.get(scope));
    }

    /** The ports that exchange LSPs with foreign neighbours, as of the last evaluation. */
    Collection<Port> withNeighbours() {
        return Collections.unmodifiableSet(withNeighbours);
    }

    PacketDisposition read(Port port, EthernetFrame frame) throws MalformedFrameException {
        return process(Scope.of(frame.payload()).orElseThrow()).read(port, frame);
    }

    /** Takes a port whose link has been evaluated. */
    void update(Port port) {
        stale = true;
        if (port.exchangesLsps() && !port.externalNeighbors().all().isEmpty()) {
            withNeighbours.add(port);
        } else {
            withNeighbours.remove(port);
        }
    }

    /**
     * Notes that our adjacencies or metrics may have changed, and whether we refuse all transit.
     */
    void topologyChanged(boolean refusesTransit) {
        overloaded = refusesTransit;
        stale = true;
    }

    /** Every LSP gets a new signature, if its key has changed. */
    void signAgain() {
        described.replaceAll((system, lsps) -> List.of());
        stale = true;
    }

    /** A campus without foreign neighbours makes no LSPs. */
    void tick(LspOriginator originator, BiConsumer<Port, byte[]> send) {
        processes.values().forEach(process -> process.findCircuits(withNeighbours));
        if (context.now() >= nextReview) {
            // Listeners come and go with no evaluation.
            nextReview = context.now() + context.helloInterval();
            originator.forgetAll();
            stale = true;
        }
        if (stale && context.now() >= nextGeneration && process(Scope.LEVEL_1).hasCircuits()) {
            generate(originator);
        }
        processes.values().forEach(process -> process.tick(send));
        process(Scope.E_L1FS).database().takeChanges();
    }

    private void generate(LspOriginator originator) {
        stale = false;
        nextGeneration = context.now() + GENERATION_INTERVAL;
        UpdateProcess process = process(Scope.LEVEL_1);
        for (SystemId gone :
                List.copyOf(
                        Sets.filter(
                                described.keySet(),
                                system -> rbridges.get(requireNonNull(system)).isEmpty()))) {
            described.remove(gone);
            process.originate(gone, List.of());
        }
        for (RBridge rbridge : rbridges.all()) {
            List<Lsp> lsps = originator.describe(rbridge, overloaded);
            if (!lsps.equals(described.put(rbridge.systemId(), lsps))) {
                process.originate(
                        rbridge.systemId(),
                        lsps.stream()
                                .flatMap(lsp -> LspCodec.encode(lsp).stream())
                                .collect(toImmutableList()));
            }
        }
    }

    /** Brings our LSPs up to date for a reader, also if no neighbour needs them. */
    void refresh(LspOriginator originator) {
        if (stale) {
            generate(originator);
        }
    }

    List<StoredLsp> ownLsps(LspOriginator originator) {
        refresh(originator);
        return process(Scope.LEVEL_1).database().all().stream()
                .filter(lsp -> !lsp.isPurge() && described.containsKey(lsp.id().system()))
                .collect(toImmutableList());
    }
}
