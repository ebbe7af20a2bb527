package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.TenantLimits;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** A switch whose tenants or stations ask for more rules than it may have. */
class RuleLimitTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);

    private final Network net = new Network();
    private final SimPort first = net.edge(1);
    private final SimPort second = net.edge(1);

    private void allow(int rules) {
        net.config.change(config -> config.withMaxRules(rules));
    }

    private List<String> problems() {
        return net.views().status().problems().stream()
                .map(Problem::code)
                .collect(toImmutableList());
    }

    @Test
    void aFurtherEndpointStaysShutUntilThereIsRoomAndTheOthersStayOpen() {
        allow(2 * TenantLimits.RULES_OF_AN_ENDPOINT);
        net.config.tenant(RED, 10, first, second);
        net.converge();
        net.config.tenant(BLUE, 5, first);
        net.converge();

        assertThat(first.open()).contains(10).doesNotContain(5);
        assertThat(problems()).containsExactly("switch-full");
        assertThat(net.show.health(BLUE, 5, first).reason()).contains("maxRules");

        net.delete(second);
        net.runUntil(() -> first.open().contains(5));
        assertThat(problems()).doesNotContain("switch-full");
    }

    @Test
    void oneTenantsStationsFillTheSwitchButCrowdOutNoOtherTenant() {
        allow(100);
        net.config.tenant(RED, 10, first);
        net.converge();
        IntStream.range(0, 100).forEach(station -> net.speak(first, Frames.station(station), 10));

        assertThat(net.views().status().stations()).isBetween(25, 33);
        assertThat(problems()).containsExactly("switch-full");

        net.config.tenant(BLUE, 20, second);
        net.converge();
        net.speak(second, Frames.station(1), 20);
        assertThat(net.views().stations(ImmutableQuery.builder().label(BLUE).build()).total())
                .isEqualTo(1);

        net.setCarrier(first, false);
        net.converge();
        assertThat(problems()).isEmpty();
    }
}
