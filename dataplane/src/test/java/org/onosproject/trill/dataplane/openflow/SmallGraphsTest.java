package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.core.plan.Punt;

/**
 * Every connected graph of up to six switches, up to isomorphism. Each gets shuffled nicknames and
 * system IDs in each profile, which vary its roots and its tie-breaks.
 */
@Tag("slow")
class SmallGraphsTest {
    private static final List<Label> LABELS = List.of(Label.vlan(10), Label.fine(10, 1));

    @ParameterizedTest(name = "{1} graphs of {0} switches")
    @CsvSource({"1, 1", "2, 1", "3, 2", "4, 6", "5, 21", "6, 112"})
    void broadcastArrivesOnceAndUnicastTakesAShortestPath(int size, int count) {
        List<int[][]> graphs = connectedGraphs(size);
        assertThat(graphs).as("OEIS A001349").hasSize(count);
        Random random = new Random(size);
        for (int[][] distances : graphs) {
            for (Profile profile : Profile.values()) {
                SimulatedCampus campus = build(distances, profile, random);
                for (int from = 0; from < size; from++) {
                    for (int edge = 1; edge <= LABELS.size(); edge++) {
                        checkBroadcast(campus, from, edge);
                        checkUnicast(campus, from, edge, distances[from], random);
                    }
                }
            }
        }
    }

    private static void checkBroadcast(SimulatedCampus campus, int from, int edge) {
        int size = campus.switches.size();
        Packet frame = Packet.of(MacAddress.BROADCAST, station(from), Packet.ARP);
        SimulatedCampus.Walk walk = campus.send(port(from, edge), frame);
        assertThat(walk.receivers())
                .containsExactlyInAnyOrder(
                        IntStream.range(0, size)
                                .filter(to -> to != from)
                                .mapToObj(to -> port(to, edge))
                                .toArray(ConnectPoint[]::new));
        assertThat(walk.copies).hasSize(size - 1);
        assertThat(walk.punts).extracting(Punt::reason).containsExactly(Punt.Reason.LEARN);
    }

    private static void checkUnicast(
            SimulatedCampus campus, int from, int edge, int[] distances, Random random) {
        for (int to = 0; to < distances.length; to++) {
            if (to == from) {
                continue;
            }
            int port = random.nextInt(1 << 16);
            for (Packet frame :
                    List.of(
                            Packet.of(station(to), station(from), Packet.ARP),
                            Packet.ip(
                                    station(to),
                                    station(from),
                                    Packet.IPV4,
                                    Packet.TCP,
                                    port,
                                    80))) {
                SimulatedCampus.Walk walk = campus.send(port(from, edge), frame);
                assertThat(walk.receivers()).containsExactly(port(to, edge));
                assertThat(walk.delivered().bytes()).isEqualTo(frame.bytes());
                assertThat(walk.copies).hasSize(distances[to]);
                assertThat(walk.punts).isEmpty();
            }
        }
    }

    private static SimulatedCampus build(int[][] distances, Profile profile, Random random) {
        SimulatedCampus campus = new SimulatedCampus();
        campus.planner.configure(ImmutableCampusConfig.builder().profile(profile).build());
        random.ints(Nickname.MIN, Nickname.MAX + 1)
                .distinct()
                .limit(distances.length)
                .forEach(nickname -> campus.addSwitch(nickname, false));
        for (int a = 0; a < distances.length; a++) {
            for (int b = 0; b < a; b++) {
                if (distances[a][b] == 1) {
                    campus.connect(a, b, false);
                }
            }
            for (int edge = 1; edge <= LABELS.size(); edge++) {
                Label label = LABELS.get(edge - 1);
                campus.planner.putStation(
                        label, station(a), campus.attach(port(a, edge), 10, true, label));
            }
        }
        campus.install();
        return campus;
    }

    private static MacAddress station(int index) {
        return MacAddress.valueOf(0x020000000001L + index);
    }

    /** The distances of one graph from each class. A graph is a bit for each pair of nodes. */
    private static List<int[][]> connectedGraphs(int size) {
        Collection<List<Integer>> renamings =
                com.google.common.collect.Collections2.permutations(
                        IntStream.range(0, size).boxed().collect(toImmutableList()));
        List<int[][]> graphs = new ArrayList<>();
        BitSet seen = new BitSet();
        for (int graph = 0;
                graph < 1 << (size * (size - 1) / 2);
                graph = seen.nextClearBit(graph)) {
            for (List<Integer> names : renamings) {
                seen.set(renamed(graph, names));
            }
            int[][] distances = distances(graph, size);
            if (Arrays.stream(distances[0]).allMatch(distance -> distance < size)) {
                graphs.add(distances);
            }
        }
        return graphs;
    }

    private static int renamed(int graph, List<Integer> names) {
        int renamed = 0;
        for (int a = 0; a < names.size(); a++) {
            for (int b = 0; b < a; b++) {
                renamed |= (graph & bit(a, b)) == 0 ? 0 : bit(names.get(a), names.get(b));
            }
        }
        return renamed;
    }

    private static int[][] distances(int graph, int size) {
        int[][] distances = new int[size][size];
        for (int a = 0; a < size; a++) {
            for (int b = 0; b < size; b++) {
                distances[a][b] = a == b ? 0 : (graph & bit(a, b)) != 0 ? 1 : size;
            }
        }
        for (int via = 0; via < size; via++) {
            for (int[] row : distances) {
                for (int to = 0; to < size; to++) {
                    row[to] = Math.min(row[to], row[via] + distances[via][to]);
                }
            }
        }
        return distances;
    }

    private static int bit(int a, int b) {
        int high = Math.max(a, b);
        return 1 << (high * (high - 1) / 2 + Math.min(a, b));
    }
}
