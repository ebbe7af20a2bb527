package org.onosproject.trill.core.lsdb;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.core.link.model.Complaint;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableLspEntry;
import org.onosproject.trill.core.packet.IsIs;
import org.onosproject.trill.core.packet.LspEntry;
import org.onosproject.trill.core.packet.LspId;
import org.onosproject.trill.core.packet.LspPdu;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.Scope;
import org.onosproject.trill.core.packet.Snp;
import org.onosproject.trill.core.packet.SnpCodec;
import org.onosproject.trill.core.packet.SystemId;

/**
 * Keeps one database the same as those of our neighbours (ISO 10589 sections 7.3.15 to 7.3.17). It
 * floods, ages and purges LSPs, and numbers our own.
 */
public final class UpdateProcess {
    /** The lifetime of our LSPs, in seconds. They are renewed when half of it has passed. */
    public static final int LIFETIME = 1200;

    /** The least time between two answers to newer copies of one of our LSPs, in milliseconds. */
    private static final long REISSUE_INTERVAL = 1000;

    /** One newer copy is left from an earlier leader. So many in a row show a second originator. */
    private static final int REISSUES_OF_A_CONFLICT = 3;

    private final Context context;
    private final RBridges rbridges;
    private final Scope scope;
    private final LinkStateDatabase database;
    private final Map<Port, Circuit> circuits = new LinkedHashMap<>();
    private final Complaint overflow;

    /** Our LSPs, without their sequence numbers and authentication. */
    private final NavigableMap<LspId, LspPdu> own = new TreeMap<>();

    /** Those of them of which a neighbour has another version, with its sequence number. */
    private final Map<LspId, Long> superseded = new LinkedHashMap<>();

    private final Multiset<LspId> reissues = HashMultiset.create();
    private long nextReissue;
    private long nextRenewal;

    public UpdateProcess(Context context, RBridges rbridges, Scope scope) {
        this.context = context;
        this.rbridges = rbridges;
        this.scope = scope;
        database = new LinkStateDatabase(context);
        overflow = new Complaint(context);
    }

    public LinkStateDatabase database() {
        return database;
    }

    /** Why the database lacks LSPs that peers have, if it does. */
    public Optional<String> overflow() {
        return overflow.cause();
    }

    public boolean hasCircuits() {
        return !circuits.isEmpty();
    }

    public void restore(StoredLsp lsp) {
        database.put(lsp);
    }

    /** Finds the links that have foreign neighbours, and the port that speaks on each. */
    public void findCircuits(Collection<Port> withNeighbours) {
        Set<Port> speakers =
                withNeighbours.stream()
                        .flatMap(port -> speaker(port.link()).stream())
                        .collect(toImmutableSet());
        circuits.keySet().retainAll(speakers);
        speakers.forEach(port -> circuit(port).followAdjacencies());
    }

    private Optional<Port> speaker(Link link) {
        return Stream.concat(link.ownDrb().stream(), link.ports().stream())
                .filter(
                        port ->
                                port.exchangesLsps()
                                        && port.rbridge().isConnected()
                                        && !port.isSuspended())
                .filter(
                        port ->
                                port.externalNeighbors().all().stream()
                                        .anyMatch(
                                                each ->
                                                        scope == Scope.LEVEL_1
                                                                || each.extendedFlooding()))
                .findFirst();
    }

    private Circuit circuit(Port speaker) {
        return circuits.computeIfAbsent(
                speaker, port -> new Circuit(context, scope, database, port));
    }

    /** Takes an LSP or a sequence numbers PDU of this scope, from an adjacent RBridge. */
    public PacketDisposition read(Port port, EthernetFrame frame) throws MalformedFrameException {
        Circuit circuit = speaker(port.link()).map(this::circuit).orElse(null);
        if (circuit == null) {
            return PacketDisposition.LSP_REFUSED;
        }
        if (scope.isLsp(IsIs.pduType(frame.payload()))) {
            return receive(
                    circuit,
                    LspPdu.parse(frame.payload()),
                    ImmutableSource.of(port.id(), frame.source()));
        }
        Snp snp = SnpCodec.decode(frame.payload());
        if (port == circuit.port() && (snp.range().isPresent() || circuit.synchronizes())) {
            compare(circuit, snp);
        }
        return PacketDisposition.SNP;
    }

    private PacketDisposition receive(Circuit circuit, LspPdu lsp, Source source) {
        LspEntry theirs = lsp.entry();
        LspId id = theirs.id();
        StoredLsp held = database.get(id).orElse(null);
        LspEntry ours = held == null ? null : held.pdu().entry();
        if (ours != null && ours.isNewerThan(theirs)) {
            circuit.send(id);
            return PacketDisposition.LSP;
        }
        boolean contradicts = ours != null && ours.contradicts(theirs);
        circuit.received(theirs);
        if (ours == null ? theirs.isPurge() : !theirs.isNewerThan(ours) && !contradicts) {
            return PacketDisposition.LSP;
        }
        if (own.containsKey(id)) {
            superseded.merge(id, theirs.sequence(), Math::max);
            return PacketDisposition.LSP;
        }
        boolean isOurs = rbridges.get(id.system()).isPresent();
        if (isOurs
                && scope == Scope.LEVEL_1
                && own.subMap(LspId.of(NodeId.of(id.system()), 0), true, id, true).isEmpty()) {
            // We have yet to describe that RBridge. A purge would take it out of the neighbours'
            // routes.
            return PacketDisposition.LSP;
        }
        if (held == null && !database.hasRoom(source.port())) {
            if (context.config().port(source.port()).peering()) {
                overflow.raise(
                        "the peers have more than " + LinkStateDatabase.FROM_PEERS + " LSPs");
            }
            return PacketDisposition.TABLE_FULL;
        }
        if (!theirs.isPurge() && (isOurs || contradicts)) {
            // Section 7.3.16: an LSP of ours that we no longer originate, or two under one number.
            purge(id, theirs.sequence(), source);
        } else {
            flood(new StoredLsp(lsp, context.now(), source));
            circuit.received(theirs);
        }
        return PacketDisposition.LSP;
    }

    private void compare(Circuit circuit, Snp snp) {
        for (LspEntry theirs : snp.entries()) {
            LspEntry ours =
                    database.get(theirs.id()).map(lsp -> lsp.entry(context.now())).orElse(null);
            if (ours == null) {
                if (!theirs.isPurge() && theirs.sequence() != 0 && theirs.checksum() != 0) {
                    circuit.list(ImmutableLspEntry.copyOf(theirs).withSequence(0).withChecksum(0));
                }
            } else if (theirs.isNewerThan(ours)) {
                circuit.dontSend(theirs.id());
                circuit.list(ours);
            } else if (ours.isNewerThan(theirs) || ours.contradicts(theirs)) {
                circuit.send(theirs.id());
            } else {
                circuit.dontSend(theirs.id());
            }
        }
        snp.range()
                .ifPresent(
                        range -> {
                            Set<LspId> listed =
                                    snp.entries().stream()
                                            .map(LspEntry::id)
                                            .collect(toImmutableSet());
                            database.in(range).stream()
                                    .filter(lsp -> !lsp.isPurge() && !listed.contains(lsp.id()))
                                    .forEach(lsp -> circuit.send(lsp.id()));
                        });
    }

    /**
     * Sets all the LSPs of one of our RBridges and its pseudonodes. Those that have changed are
     * flooded, and those that have vanished are purged.
     */
    public void originate(SystemId system, List<LspPdu> lsps) {
        List<StoredLsp> before = List.copyOf(database.of(system));
        before.forEach(lsp -> own.remove(lsp.id()));
        for (LspPdu lsp : lsps) {
            own.put(lsp.entry().id(), lsp);
            if (database.get(lsp.entry().id())
                    .filter(
                            held ->
                                    held.source().isEmpty()
                                            && numbered(lsp, held.pdu().entry().sequence())
                                                    .hasContentOf(held.pdu()))
                    .isEmpty()) {
                issue(lsp, 0);
            }
        }
        before.stream()
                .filter(lsp -> !lsp.isPurge() && !own.containsKey(lsp.id()))
                .forEach(lsp -> purge(lsp.id(), lsp.pdu().entry().sequence(), null));
    }

    /**
     * Sequence numbers follow the clock where they can, so that those of a later leader are higher.
     */
    private void issue(LspPdu lsp, long above) {
        LspId id = lsp.entry().id();
        Optional<StoredLsp> held = database.get(id);
        long last = Math.max(above, held.map(each -> each.pdu().entry().sequence()).orElse(0L));
        if (last < LspEntry.MAX_SEQUENCE) {
            flood(
                    new StoredLsp(
                            numbered(
                                    lsp,
                                    Math.max(
                                            last + 1,
                                            context.now() / 1000 & LspEntry.MAX_SEQUENCE)),
                            context.now(),
                            null));
        } else if (held.filter(each -> each.isPurge() && each.pdu().entry().sequence() == last)
                .isEmpty()) {
            // Section 7.3.16.1: the numbers start again when every RBridge has forgotten the purge.
            purge(id, last, null);
            complain(
                    id,
                    "the sequence numbers of its LSP "
                            + id
                            + " are used up, so that LSP is withdrawn for a minute");
        }
    }

    private LspPdu numbered(LspPdu lsp, long sequence) {
        return lsp.withSequence(sequence).signed(context.authentication());
    }

    /** The source's port is charged for the purge, so that purges are bounded too. */
    private void purge(LspId id, long sequence, @Nullable Source source) {
        flood(
                new StoredLsp(
                        LspPdu.purge(scope, id, sequence).signed(context.authentication()),
                        context.now(),
                        source));
    }

    private void flood(StoredLsp lsp) {
        database.put(lsp);
        circuits.values().forEach(circuit -> circuit.send(lsp.id()));
    }

    /** Runs the timers, and gives each PDU that is due to the port that must send it. */
    public void tick(BiConsumer<Port, byte[]> send) {
        for (StoredLsp lsp : database.expired()) {
            LspPdu wanted = own.get(lsp.id());
            if (lsp.isPurge()) {
                database.remove(lsp.id());
            }
            if (wanted != null) {
                issue(wanted, 0);
            } else if (!lsp.isPurge()) {
                purge(lsp.id(), lsp.pdu().entry().sequence(), lsp.source().orElse(null));
            }
        }
        if (context.now() >= nextReissue && !superseded.isEmpty()) {
            reissue();
        }
        if (context.now() >= nextRenewal) {
            renew();
        }
        circuits.forEach((port, circuit) -> circuit.due().forEach(pdu -> send.accept(port, pdu)));
    }

    private void reissue() {
        nextReissue = context.now() + REISSUE_INTERVAL;
        superseded.forEach(
                (id, sequence) ->
                        Optional.ofNullable(own.get(id))
                                .ifPresent(
                                        lsp -> {
                                            issue(lsp, sequence);
                                            if (reissues.add(id, 1) + 1 >= REISSUES_OF_A_CONFLICT) {
                                                complain(
                                                        id,
                                                        "another RBridge keeps replacing or purging its LSP "
                                                                + id);
                                            }
                                        }));
        superseded.clear();
    }

    private void complain(LspId id, String cause) {
        rbridges.get(id.system()).ifPresent(rbridge -> rbridge.systemIdInUse().raise(cause));
    }

    private void renew() {
        nextRenewal = context.now() + LIFETIME * 1000L / 20;
        reissues.clear();
        own.forEach(
                (id, lsp) -> {
                    if (database.get(id)
                            .filter(held -> context.now() - held.storedAt() >= LIFETIME * 1000L / 2)
                            .isPresent()) {
                        issue(lsp, 0);
                    }
                });
    }
}
