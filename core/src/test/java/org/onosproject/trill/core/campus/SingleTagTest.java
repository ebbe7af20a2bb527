package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableConflictView;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.core.packet.Capabilities;
import org.onosproject.trill.core.packet.ImmutableInterest;
import org.onosproject.trill.core.packet.ImmutableLsp;
import org.onosproject.trill.core.packet.Interest;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.LspPdu;
import org.onosproject.trill.core.packet.Scope;
import org.onosproject.trill.core.packet.Snp;
import org.onosproject.trill.core.packet.SnpCodec;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** Label 100.7 has an endpoint on switches 1 and 3, which switch 2 joins. */
class SingleTagTest {
    private static final Label LABEL = Label.fine(100, 7);

    private final Network net = new Network();
    private final SimPort left = net.edge(1);
    private final SimPort middle = net.edge(2);
    private final SimPort right = net.edge(3);

    @BeforeEach
    void serve() {
        net.cable(1, 2);
        net.cable(2, 3);
        Stream.of(left, right)
                .forEach(port -> net.config.port(port, old -> old.withLabels(Map.of(1, LABEL))));
        net.converge();
    }

    private void announce(ImmutableLsp lsp) {
        net.receive(middle, Frames.of(Frames.foreignHello().holdingTime(60).build()));
        LspCodec.encode(lsp)
                .forEach(
                        pdu -> net.receive(middle, Frames.isIs(Frames.FOREIGN_MAC, pdu.toBytes())));
        net.run(250);
    }

    private static ImmutableLsp edgeOf(int vlan) {
        return ImmutableLsp.builder()
                .systemId(Frames.FOREIGN_ID)
                .sequence(5)
                .lifetime(30)
                .interests(Interest.ranges(List.of(Label.vlan(vlan)), false, false))
                .build();
    }

    @Test
    void oneOfOursCarriesLabelsInTransit() {
        net.config.rbridge(2, rbridge -> rbridge.withSingleTag(true));
        net.converge();

        assertThat(
                        net.views()
                                .trace(ImmutableTraceRequest.builder().port(left.id()).build())
                                .delivered())
                .containsExactly(Endpoint.of(right.id(), 1));
        assertThat(middle.open()).containsExactly(1);
    }

    @Test
    void itsVlanAndTheLabelAreNeverInServiceTogether() {
        net.config.change(config -> config.withHoldingTime(Duration.ofSeconds(1)));
        net.config.rbridge(2, rbridge -> rbridge.withSingleTag(true));
        net.converge();
        net.updates.updateDelay = each -> each == net.sw(3) ? 3000 : 1;
        net.updates.afterUpdate =
                () ->
                        assertThat(
                                        middle.open().contains(100)
                                                && !left.open().union(right.open()).isEmpty())
                                .isFalse();
        net.config.enable("100", List.of(middle));
        net.runUntil(() -> middle.open().contains(100));

        assertThat(net.show.forwarder(left, 1).state()).isEqualTo(ForwarderView.State.CONFLICT);
        assertThat(net.views().conflicts())
                .containsExactly(
                        ImmutableConflictView.builder()
                                .vlan(100)
                                .addAnnouncedBy(net.sw(2).device().toString())
                                .addLabels(LABEL)
                                .addEndpoints(Endpoint.of(left.id(), 1), Endpoint.of(right.id(), 1))
                                .build());

        net.updates.updateDelay = each -> each == net.sw(2) ? 3000 : 1;
        net.config.enable("101", List.of(middle));
        net.runUntil(() -> left.open().contains(1) && right.open().contains(1));
        assertThat(net.views().conflicts()).isEmpty();
    }

    @Test
    void aForeignEdgeConflictsUntilANewerLspSaysOtherwise() {
        announce(edgeOf(100));
        assertThat(left.open().union(right.open())).isEmpty();
        assertThat(net.views().conflicts())
                .singleElement()
                .matches(each -> each.announcedBy().equals(List.of(Frames.FOREIGN_ID.toString())));
        assertThat(net.show.problems()).containsExactly("single-tag-conflict");

        announce(edgeOf(101).withSequence(4));
        assertThat(left.open()).as("an older LSP").isEmpty();
        announce(edgeOf(101).withSequence(6));
        assertThat(left.open()).containsExactly(1);
        assertThat(net.events)
                .filteredOn(event -> event.kind() == EventView.Kind.CONFLICT)
                .hasSize(2);
    }

    @Test
    void orUntilItsLspOrItsAdjacencyExpires() {
        announce(edgeOf(100));
        assertThat(net.runUntil(() -> left.open().contains(1))).isBetween(29_000L, 31_000L);

        announce(edgeOf(100).withSequence(6).withLifetime(1200));
        assertThat(net.runUntil(() -> left.open().contains(1))).isBetween(86_000L, 88_000L);
    }

    @Test
    void aConflictOutlastsAFlapOfThePortThatBroughtIt() {
        announce(edgeOf(100).withLifetime(1200));
        net.updates.afterUpdate = () -> assertThat(left.open()).isEmpty();
        net.setCarrier(middle, false);
        net.run(1000);
        net.setCarrier(middle, true);
        net.run(8000);
        net.receive(middle, Frames.of(Frames.foreignHello().holdingTime(600).build()));
        net.run(60_000);
        assertThat(net.views().conflicts()).hasSize(1);
    }

    @Test
    void aNewLeaderKeepsAConflictWithoutAnyHint() {
        announce(edgeOf(100).withLifetime(1200));
        net.updates.afterUpdate = () -> assertThat(left.open()).isEmpty();
        net.store().keySet().removeIf(key -> key.startsWith("lsp/") || key.startsWith("foreign/"));
        net.replaceLeader();
        net.connectAll();
        net.run(8000);
        net.receive(middle, Frames.of(Frames.foreignHello().holdingTime(600).build()));
        net.run(60_000);

        net.updates.afterUpdate = () -> {};
        announce(edgeOf(101).withSequence(6));
        assertThat(left.open()).containsExactly(1);
    }

    @Test
    void anEdgeThatTheFirstReleaseStoredBecomesARecord() {
        announce(edgeOf(100).withLifetime(1200));
        String name = Frames.FOREIGN_ID + "-0";
        String edge = net.store().remove("singletag/" + name);
        net.store().keySet().removeIf(key -> key.startsWith("lsp/"));
        net.store().put("edge/" + name, edge);
        net.replaceLeader();
        net.connectAll();
        net.run(1000);
        assertThat(left.open()).isEmpty();
        assertThat(net.store())
                .containsEntry("singletag/" + name, edge)
                .doesNotContainKey("edge/" + name);
    }

    @Test
    void joiningALanAsksForTheLspsThatWereFloodedBefore() {
        net.receive(middle, Frames.of(Frames.foreignHello().priority(100).holdingTime(60).build()));
        LspPdu missed = LspCodec.encode(edgeOf(100)).get(0);
        Snp csnp =
                SnpCodec.complete(Scope.LEVEL_1, Frames.FOREIGN_ID, List.of(missed.entry())).get(0);
        net.receive(middle, Frames.isIs(Frames.FOREIGN_MAC, SnpCodec.encode(csnp)));
        net.run(250);
        assertThat(middle.snps())
                .filteredOn(snp -> snp.range().isEmpty())
                .flatMap(Snp::entries)
                .singleElement()
                .matches(
                        asked ->
                                asked.id().equals(missed.entry().id())
                                        && missed.entry().isNewerThan(asked));
    }

    @Test
    void aForeignRBridgeThatKnowsLabelsIsNoConflict() {
        announce(
                edgeOf(100)
                        .withCapabilities(
                                Capabilities.ofRBridge(Profile.DRAFT, true, true, false)));

        assertThat(net.show.counter(middle, "lsp")).isEqualTo(1);
        assertThat(left.open()).containsExactly(1);
    }

    @Test
    void theRfcProfileHasNoConflicts() {
        net.config.change(config -> config.withProfile(Profile.RFC));
        announce(edgeOf(100));

        assertThat(left.open()).containsExactly(1);
        assertThat(net.views().conflicts()).isEmpty();
    }

    @Test
    void aStationOnAnAccessPortCannotTakeALabelOutOfService() {
        net.config.port(middle, port -> port.withMode(PortConfig.Mode.ACCESS));
        announce(edgeOf(100));

        assertThat(net.show.counter(middle, "lsp_refused")).isEqualTo(1);
        assertThat(left.open()).containsExactly(1);
    }

    @Test
    void ourEdgesAnnounceTheLabelAndVlanXWithBothRouterFlagsToForeignRBridgesOnly() {
        net.receive(left, Igmp.query("10.0.0.1"));
        net.receive(right, Igmp.report("239.1.1.1"));
        net.run(2000);
        announce(edgeOf(5));
        net.run(3500);

        assertThat(left.lsps()).isEmpty();
        assertThat(middle.lsps()).map(lsp -> lsp.systemId().value()).contains(1L, 2L, 3L);
        Lsp third =
                middle.lsps().stream()
                        .filter(lsp -> lsp.systemId().value() == 3)
                        .findFirst()
                        .orElseThrow();
        assertThat(third.capabilities().orElseThrow().labels()).isTrue();
        assertThat(third.interests())
                .containsExactlyInAnyOrder(
                        ImmutableInterest.of(Label.vlan(100), Label.vlan(100), true, true),
                        ImmutableInterest.of(LABEL, LABEL, false, true));
        assertThat(third.groups().get(LABEL)).containsExactly(Igmp.mac("239.1.1.1"));
        assertThat(third.neighbours())
                .map(neighbour -> neighbour.node().system().value())
                .containsExactly(2L);
        assertThat(third.trees().orElseThrow().toCompute()).isEqualTo(2);
    }
}
