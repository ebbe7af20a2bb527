package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.StreamItem;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeSwitch;

/** The history and the stream, as three nodes give them. */
class HistoryTest {
    private static final ChangeRequest ADMIN = ChangeRequest.by("onos").withComment("ticket 7");

    private final FakeCluster cluster = new FakeCluster();
    private final CatalogService one = cluster.nodes.get(0).catalog;
    private final CatalogService other = cluster.nodes.get(1).catalog;

    private static Tenant tenant(String name, int vlan) {
        return ImmutableTenant.builder()
                .name(name)
                .addEndpoints(TenantEndpoint.tagged(FakeSwitch.PORT, vlan))
                .build();
    }

    private Catalog change(UnaryOperator<Catalog> edit) {
        return cluster.time.await(one.change(ADMIN, edit));
    }

    private List<StreamItem> follow(CatalogService node, String after) {
        return cluster.time.await(node.follow(after, Duration.ofSeconds(1)));
    }

    @Test
    void anotherNodeTellsWhoChangedWhat() {
        change(catalog -> catalog.withDocument("{\"trees\":1}").put(tenant("red", 10)));
        change(catalog -> catalog.put(tenant("blue", 20)));
        change(catalog -> catalog.withDocument("{\"trees\":2}").put(tenant("red", 11)));

        assertThat(other.history(ImmutableQuery.builder().tenant("red").build()).items())
                .extracting(
                        ChangeView::version,
                        ChangeView::author,
                        ChangeView::comment,
                        ChangeView::summary)
                .containsExactly(
                        tuple(
                                3L,
                                "onos",
                                "ticket 7",
                                "changed the configuration; changed tenant red"),
                        tuple(
                                1L,
                                "onos",
                                "ticket 7",
                                "changed the configuration; added tenant red"));
        String port = TrillJson.text(FakeSwitch.PORT);
        assertThat(other.differences(3, Query.all()).items())
                .extracting(each -> each.path() + " " + each.before() + " " + each.after())
                .containsExactly(
                        "config.trees 1 2",
                        "tenants.red.endpoints[" + port + "].vlan 10 11",
                        "vacated[" + port + "] null {\"vlans\":\"10\"}");
    }

    @Test
    void rollingBackIsANewVersionWithTheOldObjectsAndLabels() {
        Catalog first =
                change(catalog -> catalog.withDocument("{\"trees\":1}").put(tenant("red", 10)));
        change(catalog -> catalog.remove("red").put(tenant("blue", 10)));
        change(catalog -> catalog.withDocument("{}").put(tenant("red", 30)));

        Catalog back = change(present -> one.rollBack(present, 1));

        assertThat(back.version()).isEqualTo(4);
        assertThat(back.document()).isEqualTo(first.document());
        assertThat(back.tenants()).containsOnlyKeys("red");
        assertThat(back.tenant("red").orElseThrow().inForce())
                .isEqualTo(first.tenant("red").orElseThrow().inForce());
        assertThatThrownBy(() -> one.rollBack(back, 5)).hasMessageContaining("from 0 to 4");
    }

    @Test
    void theStreamResumesOnAnyNodeAfterAnyItem() {
        cluster.elect(cluster.nodes.get(2));
        cluster.connect(cluster.nodes.get(2));
        for (int vlan = 10; vlan < 13; vlan++) {
            cluster.nodes.get(0).addTenant("t" + vlan, vlan);
            cluster.converge(cluster.nodes.get(0));
        }

        List<StreamItem> all = follow(one, "0");

        assertThat(all)
                .filteredOn(item -> item.change() != null)
                .extracting(item -> item.change().version())
                .containsExactly(1L, 2L, 3L);
        assertThat(all).anyMatch(item -> item.event() != null && item.id().startsWith("2-"));
        for (int i = 1; i < all.size(); i++) {
            assertThat(follow(other, all.get(i - 1).id())).isEqualTo(all.subList(i, all.size()));
        }
        assertThat(follow(other, "2")).filteredOn(item -> item.change() != null).hasSize(1);
    }

    @Test
    void aFollowerWaitsForTheNextChange() {
        CompletableFuture<List<StreamItem>> next =
                other.follow(other.streamPosition(), Duration.ofSeconds(60));
        cluster.time.run(5000);
        assertThat(next).isNotDone();

        change(catalog -> catalog.put(tenant("red", 10)));

        assertThat(cluster.time.await(next).get(0).change().tenants()).containsExactly("red");
        assertThatThrownBy(() -> follow(other, "2")).hasMessageContaining("only at version 1");
        assertThatThrownBy(() -> follow(other, "now")).isInstanceOf(InvalidConfigException.class);
    }
}
