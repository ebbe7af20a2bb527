package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableLimitView;
import org.onosproject.trill.api.view.LimitView;
import org.onosproject.trill.api.view.TenantHealth.Level;
import org.onosproject.trill.api.view.Usage;
import org.onosproject.trill.app.cluster.HeapLimit;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.Simulation;

/** The counts of tenants and the limits, as a monitor reads them through every node. */
class UsageTest {
    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeNode node = cluster.nodes.get(2);

    @BeforeEach
    void start() {
        change(catalog -> catalog.withDocument("{\"maxRules\": 50000}"));
        cluster.elect(cluster.nodes.get(0));
        cluster.connect(cluster.nodes.get(1));
        cluster.converge(node);
    }

    private void change(UnaryOperator<Catalog> edit) {
        time.await(node.catalog.change(ChangeRequest.by("test"), edit));
    }

    private void put(String name, String port, int vlan) {
        change(
                catalog ->
                        catalog.put(
                                ImmutableTenant.builder()
                                        .name(name)
                                        .addEndpoints(
                                                TenantEndpoint.tagged(Values.port(port), vlan))
                                        .build()));
        time.runUntil(() -> node.tenants.tenant(name).isPresent());
    }

    /** Three tenants that are down, whose 12,000 endpoints have the count renewed every 1.2 s. */
    private void makeTheCampusLarge() {
        for (String name : List.of("a", "b", "c")) {
            ImmutableTenant.Builder tenant = ImmutableTenant.builder().name(name);
            for (int port = 1; port <= 4000; port++) {
                tenant.addEndpoints(
                        TenantEndpoint.tagged(Values.port("of:" + name + "/" + port), 10));
            }
            change(catalog -> catalog.put(tenant.build()));
        }
        time.run(2000);
        assertThat(count(node, Level.DOWN)).isEqualTo(3);
    }

    private static long count(FakeNode asked, Level level) {
        return asked.trill.usage().tenantHealth().getOrDefault(level, 0L);
    }

    @Test
    void aSmallCampusIsCountedForEachCall() {
        assertThat(node.trill.usage().tenantStates()).isEmpty();
        put("red", "of:1/1", 10);
        time.await(node.tenants.whenSettled("red", Duration.ofSeconds(100)));
        assertThat(node.trill.usage().tenantHealth()).isEqualTo(Map.of(Level.HEALTHY, 1L));

        put("conflicting", "of:1/1", 10);

        Usage usage = node.trill.usage();
        assertThat(usage.tenantStates())
                .isEqualTo(Map.of(IntentState.INSTALLED, 1L, IntentState.FAILED, 1L));
        assertThat(usage.tenantHealth()).isEqualTo(Map.of(Level.HEALTHY, 1L, Level.DOWN, 1L));
    }

    @Test
    void eachLimitIsGivenWithItsUse() {
        put("red", "of:1/1", 10);
        put("blue", "of:1/vnet*", 20);
        cluster.converge(node);
        int rules = node.trill.installations().get(0).rules();
        long text = node.catalog.catalog().tenantText();

        assertThat(List.of((long) rules, text)).allMatch(figure -> figure > 14);
        assertThat(node.trill.usage().limits())
                .containsExactly(
                        ImmutableLimitView.of("tenants", 2, 120_000),
                        ImmutableLimitView.of("endpoints", 2, 400_000),
                        ImmutableLimitView.of("port_patterns", 1, 1000),
                        ImmutableLimitView.of("tenant_text", text, 96 << 20),
                        ImmutableLimitView.of("switch_rules", rules, 50_000),
                        ImmutableLimitView.of(
                                "campus_rules", rules, HeapLimit.ofThisNode().rules()));
    }

    @Test
    @Tag("slow")
    void allNodesShareTheCountOfALargeCampusUntilItIsOld() {
        makeTheCampusLarge();
        put("red", "of:1/9", 10);

        assertThat(cluster.nodes).allMatch(each -> count(each, Level.DOWN) == 3);
        assertThat(node.trill.usage().limits()).map(LimitView::used).startsWith(4L, 12_001L);

        time.run(2000);
        assertThat(count(node, Level.DOWN)).isEqualTo(3);
        time.run(100);
        assertThat(cluster.nodes).allMatch(each -> count(each, Level.DOWN) == 4);

        put("blue", "of:1/9", 20);
        time.run(181_000);
        assertThat(count(node, Level.DOWN)).isEqualTo(5);
    }
}
