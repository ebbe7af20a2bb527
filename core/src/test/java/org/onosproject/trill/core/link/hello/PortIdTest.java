package org.onosproject.trill.core.link.hello;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** The Port IDs in the Hellos of one RBridge, whose port numbers have up to 32 bits. */
class PortIdTest {
    private static final long LOCAL = PortNumber.LOCAL.toLong();
    private final Network net = new Network();

    private List<SimPort> plug(long... numbers) {
        return LongStream.of(numbers)
                .mapToObj(number -> net.plug(1, PortNumber.portNumber(number), net.newLan()))
                .collect(toImmutableList());
    }

    private List<Integer> ids(List<SimPort> ports) {
        ports.forEach(port -> port.sent.clear());
        net.runUntil(() -> ports.stream().noneMatch(port -> port.hellos().isEmpty()));
        return ports.stream().map(port -> port.lastHello().portId()).collect(toImmutableList());
    }

    @Test
    void numbersWithTheSameLowBitsGetDifferentIds() {
        List<Integer> ids =
                ids(plug(0x1_0001, 1, 0x2_0001, 0xFFFF_FE00L, 0xFE00, 0xFFFE, LOCAL, 0x1_FFFE));

        assertThat(ids).doesNotHaveDuplicates();
        assertThat(List.of(ids.get(1), ids.get(4), ids.get(5))).containsExactly(1, 0xFE00, 0xFFFE);
    }

    @Test
    void aSwitchThatConnectsGivesSmallNumbersTheirOwnIdsFirst() {
        net.absent(1);
        List<SimPort> large = plug(LongStream.range(0x1_0000, 0x1_0110).toArray());
        List<SimPort> small = plug(0xFF00, 0xFF80, 0xFEFF, LOCAL);
        net.connectAll();

        assertThat(ids(small)).containsExactly(0xFF00, 0xFF80, 0xFEFF, 0xFFFE);
        assertThat(ids(large)).doesNotHaveDuplicates().doesNotContainAnyElementsOf(ids(small));
    }

    @Test
    void anIdOutlastsOtherPortsAndTheLeader() {
        List<SimPort> leaving = plug(LOCAL, 0x1_0001);
        List<SimPort> staying = plug(0xFFFE, 0x1_0001 + 0xFE, 1);
        List<Integer> before = ids(staying);
        leaving.forEach(net::delete);
        net.run(1000);
        List<SimPort> arriving = plug(before.get(1));
        assertThat(ids(staying)).isEqualTo(before).doesNotContainAnyElementsOf(ids(arriving));

        net.replaceLeader();
        net.connectAll();
        assertThat(ids(staying)).isEqualTo(before);
    }

    @Test
    void recordsThatNameNoIdKeepTheLowBitsUnlessTheyCollide() {
        List<SimPort> ports = plug(0x1_0002, 2, 0x1_0007);
        net.converge();
        assertThat(net.store().get("port/" + ports.get(1))).doesNotContain("portId");
        net.store().replaceAll((key, text) -> text.replaceAll("\"portId\":\\d+,", ""));
        net.replaceLeader();
        net.connectAll();

        assertThat(ids(ports)).doesNotHaveDuplicates().endsWith(2, 7);
    }
}
