package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class SlowPathTest {
    private static final Label TENANT = Label.fine(100, 7);
    private static final EthernetFrame BROADCAST =
            Frames.data(Frames.station(1), MacAddress.BROADCAST);

    private final Network net = new Network();
    private final SimPort sender = net.edge(1);
    private final SimPort tagged = net.edge(1);
    private final SimPort untagged = net.edge(2);
    private final SimPort stranger = net.edge(2);
    private final List<SimPort> trunk = net.cable(1, 2);

    @BeforeEach
    void serve() {
        map(sender, 10, TENANT);
        map(tagged, 20, TENANT);
        map(untagged, 1, TENANT);
        net.config.enable("10,100", List.of(stranger));
        net.converge();
    }

    private void map(SimPort port, int vlan, Label label) {
        net.config.port(
                port,
                old ->
                        ImmutablePortConfig.builder()
                                .vlans(VlanSet.of(vlan))
                                .putLabels(vlan, label)
                                .build());
    }

    @Test
    void aFrameReachesItsLabelOnceWithEveryExtraTagRemoved() {
        net.receive(sender, Frames.tagged(BROADCAST, 10, 100, 7, 1, 2, 3));

        assertThat(tagged.delivered()).containsExactly(Frames.tagged(BROADCAST, 20));
        assertThat(untagged.delivered()).containsExactly(BROADCAST);
        assertThat(List.of(sender, stranger, trunk.get(0)))
                .allMatch(port -> port.delivered().isEmpty());
    }

    @Test
    void knownUnicastGoesToOnePortWithItsOwnPriority() {
        net.speak(tagged, Frames.station(2), 20);
        net.receive(
                sender,
                ImmutableEthernetFrame.copyOf(Frames.data(Frames.station(1), Frames.station(2)))
                        .withTags(ImmutableTag.of(5, false, 10)));

        assertThat(tagged.delivered())
                .singleElement()
                .satisfies(
                        frame ->
                                assertThat(frame.tags())
                                        .containsExactly(ImmutableTag.of(5, false, 20)));
        assertThat(untagged.delivered()).isEmpty();
    }

    @Test
    void itDoesNotBridgeAPartitionedCampus() {
        net.setCarrier(trunk.get(0), false);
        net.run(20);
        net.receive(sender, Frames.tagged(BROADCAST, 10));

        assertThat(tagged.delivered()).hasSize(1);
        assertThat(untagged.delivered()).isEmpty();
    }

    @Test
    void aFloodUsesUpItsOwnPortsBudgetOnly() {
        for (int i = 0; i < 2000; i++) {
            net.receive(sender, Frames.tagged(BROADCAST, 10));
        }
        net.receive(untagged, Frames.data(Frames.station(2), MacAddress.BROADCAST));

        assertThat(tagged.delivered()).hasSize(SlowPathLimits.COPIES_PER_SECOND / 2 + 1);
        assertThat(net.show.counter(sender, "slow_path_rate_limited")).isEqualTo(1500);
    }

    @Test
    void noFrameLeavesWithAnInnerTagOutermost() {
        for (int tag : List.of(0x88A8, 0x9100, 0x9200, 0x9300)) {
            net.receive(
                    sender,
                    ImmutableEthernetFrame.copyOf(Frames.tagged(BROADCAST, 10, 20))
                            .withEthertype(tag));
        }

        assertThat(tagged.delivered())
                .hasSize(4)
                .allMatch(frame -> frame.tags().get(0).vlan() == 20);
        assertThat(untagged.delivered()).isEmpty();
        assertThat(net.show.counter(sender, "nested_tag_filtered")).isEqualTo(4);
        assertThat(net.show.places()).containsExactly("nested-tag " + sender);
    }

    @Test
    void twoTenantsThatSwapLabelsNeverShareOne() {
        Label other = Label.fine(100, 8);
        map(untagged, 1, other);
        net.converge();
        net.updates.updateDelay = each -> each == net.sw(2) ? 500 : 1;
        net.updates.afterUpdate =
                () ->
                        assertThat(net.sw(1).installed(Ingress.class).map(Ingress::label))
                                .doesNotContainAnyElementsOf(
                                        Iterables.concat(
                                                List.of(Label.vlan(2)),
                                                net.sw(2)
                                                        .installed(Ingress.class)
                                                        .map(Ingress::label)
                                                        .collect(toImmutableList())));

        net.config.change(
                config ->
                        config.withPorts(
                                Maps.transformValues(
                                        config.ports(),
                                        port ->
                                                ImmutablePortConfig.copyOf(port)
                                                        .withLabels(
                                                                Maps.transformValues(
                                                                        port.labels(),
                                                                        label ->
                                                                                label.equals(TENANT)
                                                                                        ? other
                                                                                        : TENANT)))));
        net.converge();

        assertThat(net.sw(1).installed(Ingress.class).map(Ingress::label))
                .containsExactly(other, other);
    }
}
