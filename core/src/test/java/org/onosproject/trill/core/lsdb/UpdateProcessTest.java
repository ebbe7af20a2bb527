package org.onosproject.trill.core.lsdb;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Range;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.view.LspView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.packet.Authentication;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableLsp;
import org.onosproject.trill.core.packet.ImmutableLspEntry;
import org.onosproject.trill.core.packet.ImmutableMtuPdu;
import org.onosproject.trill.core.packet.ImmutableSnp;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.LspEntry;
import org.onosproject.trill.core.packet.LspId;
import org.onosproject.trill.core.packet.LspPdu;
import org.onosproject.trill.core.packet.MtuPdu;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.Scope;
import org.onosproject.trill.core.packet.Snp;
import org.onosproject.trill.core.packet.SnpCodec;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** One switch with two links, on each of which the test is a foreign RBridge. */
class UpdateProcessTest {
    private static final ImmutableLsp LSP =
            ImmutableLsp.builder().systemId(SystemId.of(0xAA)).sequence(5).lifetime(100).build();
    private static final LspId OURS = LspId.of(NodeId.of(SystemId.of(1)), 0);

    private final Network net = new Network();
    private final SimPort near = net.edge(1);
    private final SimPort far = net.edge(1);

    @BeforeEach
    void becomeAdjacent() {
        net.converge();
        Stream.of(near, far)
                .forEach(
                        port ->
                                net.receive(
                                        port,
                                        Frames.of(
                                                Frames.foreignHello()
                                                        .holdingTime(6000)
                                                        .extendedFlooding(true)
                                                        .addNeighbours(port.mac())
                                                        .build())));
        net.run(500);
    }

    private void send(byte[] pdu) {
        Stream.of(near, far).forEach(port -> port.sent.clear());
        net.receive(near, Frames.isIs(Frames.FOREIGN_MAC, pdu));
        net.run(300);
    }

    private void send(Lsp lsp) {
        send(LspCodec.encode(lsp).get(0).toBytes());
    }

    private List<LspView> database() {
        return net.views().isisDatabase(Query.all()).items();
    }

    @Test
    void aNewerLspIsFloodedOnTheOtherLinksAndAnOlderOneIsAnswered() {
        send(LSP);
        assertThat(far.lsps()).containsExactly(LSP.withLifetime(99));
        assertThat(near.lsps()).isEmpty();
        send(LSP);
        assertThat(Iterables.concat(near.lsps(), far.lsps())).isEmpty();
        send(LSP.withSequence(4));
        assertThat(near.lsps()).map(Lsp::sequence).containsExactly(5L);
        assertThat(far.lsps()).isEmpty();
    }

    @Test
    void anLspThatAgesOutIsPurgedAndThenForgotten() {
        send(LSP);
        net.run(100_000);
        assertThat(near.lsps()).containsExactly(LSP.withLifetime(0));
        net.run(60_000);
        assertThat(database()).allMatch(LspView::own);
    }

    @Test
    void twoLspsUnderOneNumberArePurged() {
        send(LSP);
        send(LSP.withOverloaded(true));
        assertThat(List.of(near, far))
                .allMatch(port -> port.lsps().equals(List.of(LSP.withLifetime(0))));
    }

    @Test
    void asDrbWeListTheDatabaseAndSendWhatIsAskedForOrMissing() {
        send(LSP);
        net.run(9000);
        Snp csnp = Iterables.getLast(near.snps());
        assertThat(csnp.range()).contains(Range.closed(LspId.FIRST, LspId.LAST));
        assertThat(csnp.entries())
                .map(entry -> entry.id().toString())
                .containsExactly("0000.0000.0001.00-00", "0000.0000.00aa.00-00");

        ImmutableSnp theirs = ImmutableSnp.copyOf(csnp).withSource(Frames.FOREIGN_ID);
        send(
                SnpCodec.encode(
                        theirs.withRange(Optional.empty())
                                .withEntries(ImmutableLspEntry.of(0, OURS, 0, 0))));
        assertThat(near.lsps()).map(Lsp::systemId).containsExactly(OURS.system());
        send(SnpCodec.encode(theirs.withEntries(csnp.entries().get(0))));
        assertThat(near.lsps()).map(Lsp::systemId).containsExactly(LSP.systemId());
    }

    @Test
    void ourOwnLspsAreReclaimedAndStrayFragmentsPurged() {
        long sequence = database().get(0).sequence() + 1000;
        send(LspPdu.purge(Scope.LEVEL_1, OURS, sequence).toBytes());
        assertThat(near.lsps())
                .singleElement()
                .matches(lsp -> lsp.sequence() == sequence + 1 && !lsp.nicknames().isEmpty());

        send(LSP.withSystemId(OURS.system()).withPseudonode(9));
        assertThat(near.lsps())
                .singleElement()
                .matches(lsp -> lsp.pseudonode() == 9 && lsp.lifetime() == 0);
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void theLastSequenceNumberWithdrawsOurLspForAMinuteAndIsReported() {
        send(LSP.withSystemId(OURS.system()).withSequence(LspEntry.MAX_SEQUENCE));
        assertThat(near.lsps()).map(Lsp::lifetime).containsExactly(0);
        assertThat(net.show.problems()).containsExactly("system-id-in-use");
        net.run(61_000);
        assertThat(database()).singleElement().matches(lsp -> lsp.lifetime() > 0);
    }

    @Test
    void theExtendedScopeHasADatabaseOfItsOwn() throws Exception {
        byte[] pdu = LspCodec.encode(LSP.withPseudonode(1)).get(0).toBytes();
        pdu[4] = 10;
        pdu[7] = 66;
        send(pdu);
        assertThat(far.pdus(type -> type == 10)).containsExactly(LspPdu.parse(pdu).toBytes(99));
        assertThat(database()).map(LspView::scope).containsExactly("level-1", "e-l1fs");
    }

    @Test
    void aPortThatDoesNotPeerFillsOnlyItsShareOfTheDatabase() {
        for (int system = 100; system < 1200; system++) {
            net.receive(near, Frames.of(LSP.withSystemId(SystemId.of(system))));
            net.run(3);
        }
        net.receive(far, Frames.of(LSP.withSystemId(SystemId.of(99))));
        assertThat(database()).hasSize(LinkStateDatabase.PER_PORT + 2);
        assertThat(net.show.counter(near, "table_full")).isEqualTo(76);

        far.sent.clear();
        net.run(10_000);
        assertThat(
                        far.snps().stream()
                                .flatMap(snp -> snp.entries().stream())
                                .map(LspEntry::id)
                                .distinct())
                .hasSize(database().size());
        assertThat(far.pdus(type -> true)).allMatch(pdu -> pdu.length <= 1456);
    }

    @Test
    void anMtuProbeIsAnsweredAtItsSize() throws Exception {
        ImmutableMtuPdu probe = ImmutableMtuPdu.of(1600, 42, Frames.FOREIGN_ID, Optional.empty());
        send(probe.toBytes(Authentication.NONE));
        EthernetFrame ack =
                near.sent.stream()
                        .filter(frame -> frame.destination().equals(Frames.FOREIGN_MAC))
                        .findFirst()
                        .orElseThrow();
        assertThat(MtuPdu.parse(ack.payload())).isEqualTo(probe.withResponder(OURS.system()));
    }
}
