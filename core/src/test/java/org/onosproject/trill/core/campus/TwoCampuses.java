package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.sim.FloodWalk;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.Segment;
import org.onosproject.trill.core.sim.SimPort;

/**
 * Two simulated campuses with no shared secret. Each is a line of three switches with a station
 * port on each, in one label: 1 to 3, and 11 to 13.
 */
final class TwoCampuses {
    static final Label LABEL = Label.fine(100, 7);

    final Network a;
    final Network b;
    final List<SimPort> edges = new ArrayList<>();
    final List<List<SimPort>> cables = new ArrayList<>();

    TwoCampuses(Profile profile) {
        a =
                new Network(
                        ImmutableCampusConfig.builder()
                                .settleTime(Duration.ZERO)
                                .profile(profile)
                                .build());
        b = a.another();
        Stream.of(a, b).forEach(net -> net.keepFrames = false);
        for (int first : List.of(1, 11)) {
            Network net = owner(first);
            IntStream.range(first, first + 3)
                    .forEach(number -> edges.add(labelled(net, net.edge(number))));
            cables.add(net.cable(first, first + 1));
            cables.add(net.cable(first + 1, first + 2));
        }
    }

    Network owner(int number) {
        return number < 10 ? a : b;
    }

    Network owner(SimPort port) {
        return a.ports().contains(port) ? a : b;
    }

    private static SimPort labelled(Network net, SimPort port) {
        net.config.port(port, old -> old.withLabels(Map.of(1, LABEL)));
        return port;
    }

    /** A link between these switches, on which each peers. */
    List<SimPort> peer(PortConfig.Mode mode, int... switches) {
        Segment link = a.newLan();
        return IntStream.of(switches)
                .mapToObj(number -> owner(number).peer(number, link, mode))
                .collect(toImmutableList());
    }

    /** A LAN with stations of the label, and no peering. */
    List<SimPort> lan(int... switches) {
        Segment lan = a.newLan();
        return IntStream.of(switches)
                .mapToObj(number -> labelled(owner(number), owner(number).plug(number, lan)))
                .collect(toImmutableList());
    }

    /** Lets every timer run out. */
    void settle() {
        a.run(22_000);
    }

    List<SimPort> flood(SimPort from) {
        return FloodWalk.from(owner(from), from, 1);
    }

    void assertEachFloodArrivesOnce() {
        for (SimPort from : edges) {
            assertThat(flood(from))
                    .as("the flood from %s", from)
                    .filteredOn(edges::contains)
                    .containsExactlyInAnyOrderElementsOf(
                            Sets.difference(Set.copyOf(edges), Set.of(from)));
        }
    }

    void assertHealthy() {
        assertThat(a.views().status().problems()).isEmpty();
        assertThat(b.views().status().problems()).isEmpty();
        assertEachFloodArrivesOnce();
        assertSameDatabase();
    }

    void assertSameDatabase() {
        assertThat(database(a)).isEqualTo(database(b)).hasSizeGreaterThanOrEqualTo(6);
    }

    /** The ID, the sequence number and the checksum of each LSP that is not purged. */
    static List<String> database(Network net) {
        return net.views().isisDatabase(Query.all()).items().stream()
                .filter(lsp -> lsp.lifetime() > 0)
                .map(lsp -> lsp.id() + " " + lsp.sequence() + " " + lsp.checksum())
                .collect(toImmutableList());
    }
}
