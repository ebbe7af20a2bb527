package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.OptionalLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;

/** A port's name reaches the leader from its switch's master, and a third node asks by it. */
class NamedPortTest {
    private final FakeCluster cluster = new FakeCluster();
    private final FakeNode node = cluster.nodes.get(2);

    @BeforeEach
    void addTenant() {
        node.trill.replaceConfig(
                "{\"rbridges\": {\"" + FakeSwitch.ID + "\": {\"name\": \"leaf1\"}}}",
                OptionalLong.empty());
        Tenant red =
                ImmutableTenant.builder()
                        .name("red")
                        .addEndpoints(TenantEndpoint.tagged(Values.port("leaf1/eth3"), 10))
                        .build();
        node.trill.changeConfig(stored -> Tenants.put(stored, red));
        cluster.elect(cluster.nodes.get(0));
        cluster.connect(cluster.nodes.get(1));
        cluster.converge(node);
    }

    private static Query at(String port) {
        return ImmutableQuery.builder().port(Values.port(port)).build();
    }

    @Test
    void aTenantGetsItsPortWhenThatAppears() {
        TenantView waiting = node.tenants.tenant("red").orElseThrow();
        assertThat(waiting.state()).isEqualTo(IntentState.INSTALLED);
        assertThat(waiting.healthReason()).isEqualTo("leaf1/eth3 does not exist on its switch");

        cluster.addPort(3);
        cluster.converge(node);
        assertThat(node.trill.ports(at("leaf1/eth3")).items())
                .extracting(PortView::forwarding)
                .containsExactly(VlanSet.of(10));
        assertThat(node.tenants.tenant("red").orElseThrow().health())
                .isEqualTo(TenantHealth.Level.HEALTHY);
    }

    @Test
    void rangesAndPatternsReachTheLeader() {
        assertThat(node.trill.ports(at("of:*/eth*")).items())
                .extracting(PortView::name)
                .containsExactly("eth1", "eth2");
        assertThat(node.trill.ports(at("leaf1/2-9")).items())
                .extracting(PortView::name)
                .containsExactly("eth2");
        assertThatThrownBy(() -> node.trill.adapterToken(Values.port("leaf1/eth9")))
                .hasMessageContaining("leaf1/eth9");
    }

    @ParameterizedTest
    @CsvSource({"leaf1/3,1", "leaf1/eth3,1", "of:*/eth*,1", "leaf1/2,0", "leaf1/eth2,0"})
    void tenantsAreFoundByEveryFormOfTheirPorts(String port, int found) {
        cluster.addPort(3);
        cluster.converge(node);
        assertThat(node.tenants.tenants(at(port)).total()).isEqualTo(found);
    }
}
