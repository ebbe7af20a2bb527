package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.StaleVersionException;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.store.Backup;
import org.onosproject.trill.app.store.ImmutableBackup;

/** A backup of one cluster, restored into it or into a new one. */
class RestoreTest {
    private final FakeCluster cluster = new FakeCluster();
    private final FakeNode other = cluster.nodes.get(2);

    private static long setTrees(FakeNode node, int trees) {
        return node.trill
                .replaceConfig("{\"trees\": " + trees + "}", OptionalLong.empty())
                .version();
    }

    private String backupOfAnOldCluster() {
        for (int trees = 0; trees < 20; trees++) {
            setTrees(other, 1 + trees % 2);
        }
        other.addTenant("red", 10);
        cluster.elect(cluster.nodes.get(0));
        cluster.connect(other);
        cluster.converge(other);
        return other.trill.backup();
    }

    @Test
    void theTenantsOfABackupAreInstalledInANewCluster() {
        String backup = backupOfAnOldCluster();
        FakeCluster fresh = new FakeCluster();
        FakeNode node = fresh.nodes.get(1);
        fresh.elect(fresh.nodes.get(0));

        assertThat(node.trill.restore(backup)).isEqualTo(1);
        fresh.connect(node);
        fresh.converge(node);
        assertThat(node.tenants.states()).containsEntry("red", IntentState.INSTALLED);
        assertThat(node.trill.adapterToken(FakeSwitch.PORT))
                .isEqualTo(other.trill.adapterToken(FakeSwitch.PORT));

        setTrees(node, 3);
        fresh.device.takesMeters = false;
        fresh.addPort(3);
        assertThat(node.tenants.states()).containsEntry("red", IntentState.INSTALLED);
    }

    @Test
    void tenantsThatTheFirstReleaseRestoredAreInstalledToo() {
        StoredConfig restored = Backup.parse(backupOfAnOldCluster()).config();
        FakeCluster fresh = new FakeCluster();
        FakeNode node = fresh.nodes.get(0);
        node.trill.changeConfig(present -> restored);
        fresh.elect(node);
        fresh.connect(node);
        fresh.converge(node);

        assertThat(node.tenants.states()).containsEntry("red", IntentState.INSTALLED);
    }

    @Test
    void aRestoreThatAnotherWriterOvertakesStoresNothing() {
        String backup = backupOfAnOldCluster();
        FakeCluster fresh = new FakeCluster();
        FakeNode node = fresh.nodes.get(0);
        fresh.elect(node);
        long read = setTrees(node, 1);
        node.beforeStorageCall =
                call -> {
                    if (call.equals("config-log putIfAbsent 2")) {
                        setTrees(fresh.nodes.get(1), 2);
                    }
                };

        assertThatThrownBy(
                        () ->
                                node.trill.restore(
                                        backup,
                                        version -> {
                                            if (version != read) {
                                                throw new StaleVersionException(read, version);
                                            }
                                        }))
                .isInstanceOf(StaleVersionException.class);
        assertThat(node.trill.config().tenants()).isEmpty();
        assertThat(node.trill.rbridges()).isEmpty();
    }

    @Test
    void aBackupWithADamagedRecordIsRefusedWhole() {
        Backup sound = Backup.parse(backupOfAnOldCluster());
        long version = setTrees(other, 3);

        for (String key : sound.records().keySet()) {
            Map<String, String> records = new HashMap<>(sound.records());
            records.put(key, "null");
            String damaged = ImmutableBackup.copyOf(sound).withRecords(records).toJson();
            assertThatThrownBy(() -> other.trill.restore(damaged))
                    .isInstanceOf(InvalidConfigException.class)
                    .hasMessageStartingWith("records");
        }
        assertThat(sound.records()).hasSize(2);
        assertThat(other.trill.config().version()).isEqualTo(version);
    }
}
