package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;

/** Switch 0 reaches switch 1 through a tree of switches, each of which must choose a branch. */
class MultipathTest {
    private static final Label LABEL = Label.vlan(10);
    private static final int FLOWS = 64;
    private static final MacAddress FAR = MacAddress.valueOf("02:00:00:00:01:00");

    private final SimulatedCampus campus = new SimulatedCampus();

    @ParameterizedTest
    @CsvSource({
        "1, 2, 1", "2, 2, 1", "2, 4, 1", "4, 2, 1", "1, 8, 1", "2, 2, 2", "2, 1, 2", "1, 1, 4"
    })
    void flowsUseEveryPathEqually(int first, int second, int third) {
        build(List.of(first, second, third));
        int paths = first * second * third;

        assertEven(paths, flow -> tcp(station(0), 40000 + flow));
        assertEven(paths, flow -> tcp(station(flow), 40000));
        assertEven(paths, flow -> Packet.of(FAR, station(flow), Packet.ARP));
    }

    @Test
    void aFrameWithAPriorityKeepsItOnEveryTrunkAndSpreadsByItsAddresses() {
        build(List.of(1, 4));

        assertEven(4, flow -> tcp(station(flow), 40000).tag(5, 10));
        assertThat(campus.send(port(0, 1), tcp(station(0), 40002).tag(5, 10)).copies)
                .allMatch(
                        copy -> copy.getValue().priority(0) == 5 && !copy.getValue().hasFlowHash());
    }

    private void assertEven(int paths, IntFunction<Packet> frames) {
        Multiset<List<ConnectPoint>> used = HashMultiset.create();
        for (int flow = 0; flow < FLOWS; flow++) {
            Packet frame = frames.apply(flow);
            SimulatedCampus.Walk walk = campus.send(port(0, 1), frame);
            assertThat(walk.delivered().payload).isEqualTo(frame.payload);
            used.add(List.copyOf(walk.trunks()));
        }
        assertThat(used.entrySet())
                .hasSize(paths)
                .allMatch(path -> path.getCount() == FLOWS / paths);
    }

    private void build(List<Integer> branches) {
        IntStream.of(0x101, 0x102).forEach(nickname -> campus.addSwitch(nickname, false));
        grow(0, branches);
        campus.planner.putStation(LABEL, FAR, campus.attach(port(1, 1), 10, true, LABEL));
        for (int flow = 0; flow < FLOWS; flow++) {
            campus.planner.putStation(
                    LABEL, station(flow), campus.attach(port(0, 1), 10, true, LABEL));
        }
        campus.install();
    }

    private void grow(int parent, List<Integer> branches) {
        if (branches.isEmpty()) {
            campus.connect(parent, 1, false);
            return;
        }
        for (int branch = 0; branch < branches.get(0); branch++) {
            int child = campus.switches.size();
            campus.addSwitch(0x101 + child, false);
            campus.connect(parent, child, false);
            grow(child, branches.subList(1, branches.size()));
        }
    }

    private static MacAddress station(int number) {
        return MacAddress.valueOf(0x020000000000L + number);
    }

    private static Packet tcp(MacAddress source, int port) {
        return Packet.ip(FAR, source, Packet.IPV4, Packet.TCP, port, 5201);
    }
}
