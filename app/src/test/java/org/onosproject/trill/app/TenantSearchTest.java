package org.onosproject.trill.app;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;

class TenantSearchTest {
    @Test
    void partOfANameFindsItsTenantsAndAWholeNameComesFirst() {
        FakeCluster cluster = new FakeCluster();
        FakeNode node = cluster.nodes.get(2);
        List<Tenant> tenants =
                List.of("Infrared", "blue", "red", "reddish").stream()
                        .map(name -> ImmutableTenant.builder().name(name).build())
                        .collect(toImmutableList());
        tenants.forEach(tenant -> node.trill.changeConfig(stored -> Tenants.put(stored, tenant)));
        cluster.elect(cluster.nodes.get(0));
        cluster.converge(node);

        Page<TenantView> found =
                node.tenants.tenants(ImmutableQuery.builder().search("RED").limit(2).build());

        assertThat(found.items()).map(TenantView::name).containsExactly("red", "Infrared");
        assertThat(found.total()).isEqualTo(3);
    }
}
