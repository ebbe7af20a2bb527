package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.GroupView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.sim.Captures;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** Real traffic, replayed into one port of a campus with two. */
class CapturedTrafficTest {
    private final Network net = new Network();
    private final SimPort port = net.edge(1);
    private final SimPort other = net.edge(1);

    private List<EthernetFrame> replay(String capture) throws IOException {
        List<EthernetFrame> frames = Captures.read(capture);
        net.converge();
        frames.forEach(frame -> net.receive(port, frame));
        net.run(20);
        return frames;
    }

    private List<EthernetFrame> forwarded() {
        return other.sent.stream()
                .filter(frame -> !frame.source().equals(other.mac()))
                .collect(toImmutableList());
    }

    @ParameterizedTest
    @CsvSource({"802.1D_spanning_tree, 14", "802.1w_rapid_STP, 30", "rpvstp-trunk-native-vid5, 6"})
    void bpdusWithOneRootInhibitNothing(String capture, long bpdus) throws IOException {
        replay("tcpdump/" + capture + ".pcap");

        assertThat(net.show.counter(port, "bpdu")).isEqualTo(bpdus);
        assertThat(port.open()).containsExactly(1);
        assertThat(forwarded())
                .noneMatch(frame -> frame.destination().equals(ControlFrames.BRIDGE_GROUP));
    }

    @Test
    void bpdusFromAnotherRootInhibit() throws IOException {
        replay("tcpdump/802.1D_spanning_tree.pcap");
        replay("tcpdump/rpvstp-trunk-native-vid5.pcap");

        assertThat(net.show.forwarder(port, 1).timer()).isEqualTo(ForwarderView.Timer.ROOT_CHANGE);
        assertThat(port.open()).isEmpty();
    }

    @Test
    void lacpIsNeverForwarded() throws IOException {
        assertThat(replay("tcpdump/LACP.pcap")).hasSize((int) net.show.counter(port, "lacp"));
        assertThat(forwarded()).isEmpty();
    }

    @Test
    void layerThreeIsIsIsOrdinaryTraffic() throws IOException {
        assertThat(replay("tcpdump/ISIS_level1_adjacency.pcap")).isEqualTo(forwarded());
        assertThat(net.show.link(port).foreign()).isEmpty();
        assertThat(port.open()).containsExactly(1);
    }

    @Test
    void theSecondOfTwoCTagsIsRemoved() throws IOException {
        net.config.enable("13", List.of(port, other));
        replay("zeek/q-in-q.pcap");

        assertThat(forwarded())
                .isNotEmpty()
                .allSatisfy(frame -> assertThat(frame.tags()).map(Tag::vlan).containsExactly(13));
        assertThat(net.views().stations(Query.all()).items())
                .allMatch(station -> station.label().equals(Label.vlan(13)));
    }

    @Test
    void anSTagOverACTagIsNoLabel() throws IOException {
        SimPort labelled = net.edge(1);
        net.config.port(labelled, old -> old.withLabels(Map.of(1, Label.fine(200, 2001))));
        SimPort untagged = net.edge(1);
        net.config.port(other, old -> old.withUntagged(VlanSet.NO_VLAN));
        List<EthernetFrame> frames = replay("tcpdump/802.1ad_QinQ.pcap");

        assertThat(forwarded()).contains(Frames.tagged(frames.get(0), 1));
        assertThat(untagged.delivered()).as("the S-tag would be outermost there").isEmpty();
        assertThat(labelled.sent).allMatch(frame -> frame.source().equals(labelled.mac()));
    }

    @ParameterizedTest
    @CsvSource({
        "tcpdump/IGMP_V1, 224.0.0.9 224.0.0.251 224.0.0.252 224.0.1.24 224.0.1.60 239.255.255.250 239.255.255.254",
        "tcpdump/IGMP_V2, 225.1.1.3 225.1.1.4 225.1.1.5 225.10.10.10 239.255.255.250",
        "tcpdump/icmpv6, ff02::1:ff00:2 ff02::1:ffa7:10ad ff02::1:ffcc:e546 ff02::db8:1122:3344"
    })
    void reportsMakeTheirPortAListener(String capture, String groups) throws IOException {
        replay(capture + ".pcap");

        assertThat(net.views().groups(Query.all()).items())
                .allMatch(group -> group.listeners().equals(List.of(Endpoint.of(port.id(), 1))))
                .flatMap(GroupView::groups)
                .containsExactlyInAnyOrder(groups.split(" "));
    }

    @Test
    void neighbourDiscoveryAndReportsWithNoSourceAddressAllPass() throws IOException {
        List<EthernetFrame> frames = replay("zeek/icmp6-nd-options.pcap");

        assertThat(forwarded())
                .containsAll(
                        Lists.newArrayList(
                                Iterables.filter(
                                        frames, frame -> frame.destination().isMulticast())));
        assertThat(net.views().groups(Query.all()).items())
                .isNotEmpty()
                .noneMatch(GroupView::pruned);
    }
}
