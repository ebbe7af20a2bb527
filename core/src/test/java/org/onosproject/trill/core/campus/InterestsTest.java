package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.core.packet.Interest;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** What a foreign RBridge reads of a VLAN in our LSP (RFC 6325 section 4.2.4.4). */
class InterestsTest {
    private final Network net = new Network();
    private final SimPort uplink = net.edge(1);
    private final SimPort lan = net.edge(1);

    @BeforeEach
    void becomeAdjacent() {
        net.converge();
        net.receive(
                uplink,
                Frames.of(
                        Frames.foreignHello()
                                .holdingTime(600)
                                .addNeighbours(uplink.mac())
                                .build()));
    }

    private Interest announced() {
        net.run(5000);
        return Iterables.getOnlyElement(Iterables.getLast(uplink.lsps()).interests());
    }

    @Test
    void theRootBridgesOfTheLinksThatWeServeAreListed() {
        assertThat(announced().rootBridges()).isEmpty();

        net.receive(lan, Frames.bpdu(7));

        assertThat(announced().rootBridges()).containsExactly(Frames.station(7));
    }

    @Test
    void aLostAppointmentRaisesTheCounter() {
        long before = announced().lostCounter();

        net.receive(lan, Frames.of(Frames.foreignHello().priority(100).holdingTime(600).build()));

        assertThat(announced().lostCounter()).isEqualTo(before + 1);
    }
}
