package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;

/** The services keep shut what a tenant has left, also for a program that edits the raw value. */
class VacatedPortTest {
    private final FakeCluster cluster = new FakeCluster();
    private final FakeNode node = cluster.nodes.get(2);

    @BeforeEach
    void addTenant() {
        node.addTenant("red", 10);
        cluster.elect(cluster.nodes.get(0));
        cluster.connect(node);
        cluster.converge(node);
    }

    private static StoredConfig withoutTenants(StoredConfig stored) {
        return ImmutableStoredConfig.copyOf(stored).withTenants(Map.of());
    }

    private static void assertVacated(FakeNode at) {
        assertThat(ConfigReader.effective(at.trill.config()).vacated())
                .isEqualTo(Map.of(FakeSwitch.PORT, VlanSet.of(10)));
    }

    @Test
    void aRawEditIsPreviewedAndStoredAsAWithdrawalIs() {
        StoredConfig present = node.trill.config();
        Preview preview = node.trill.preview(withoutTenants(present));
        assertThat(preview.rules()).isNotEmpty();
        assertThat(preview).isEqualTo(node.trill.preview(Tenants.remove(present, "red")));

        node.trill.changeConfig(VacatedPortTest::withoutTenants);
        assertVacated(node);
    }

    @Test
    void aBackupCarriesTheMarkAndTheStationThatWasLeftBehind() {
        node.trill.replaceConfig(
                String.format(
                        "{\"stations\": [{\"port\": \"%s\", \"vlan\": 10, \"mac\": \"02:00:00:00:00:01\"}]}",
                        TrillJson.text(FakeSwitch.PORT)),
                OptionalLong.empty());
        node.trill.changeConfig(stored -> Tenants.remove(stored, "red"));
        FakeCluster fresh = new FakeCluster();
        FakeNode other = fresh.nodes.get(0);
        fresh.elect(other);

        other.trill.restore(node.trill.backup());
        assertVacated(other);
    }
}
