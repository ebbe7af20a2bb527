package org.onosproject.trill.app.store;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.reflect.Reflection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.onosproject.event.EventDeliveryService;
import org.onosproject.net.DeviceId;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.core.campus.Campus;

/**
 * Opens what the first release stored: two RBridges with a trunk, a shared LAN, a station and a
 * tenant.
 */
class FormatOneTest {
    private static final DeviceId FIRST = DeviceId.deviceId("of:0000000000000001");

    private static Campus campus(StoredConfig config, Map<String, String> records) {
        return new Campus(
                ConfigReader.effective(config),
                Base64.getDecoder().decode(records.get("secret")),
                records,
                0);
    }

    @Test
    void theStoredMaps() throws IOException {
        FakeStorage memory = Fixtures.storage(1);
        Stores stores = memory.open();
        Map<String, String> records = stores.claimHints().all();
        assertThat(stores.claimHints().all()).isEqualTo(records);
        assertThat(memory.maps.get("hints")).isEmpty();
        records.putAll(stores.claim().records());
        StoredConfig config = stores.config().read().catalog().stored();
        Status status = campus(config, records).views(0).status();

        assertThat(config.version()).isEqualTo(1);
        assertThat(config.tenants()).containsOnlyKeys("red");
        assertThat(List.of(status.rbridges(), status.trunks(), status.stations()))
                .containsExactly(2, 1, 1);
        assertThat(stores.meters().read(FIRST)).contains(Map.of("control/1", 4L));
    }

    @Test
    void theEventLogBeginsWithTheFirstChangeAfterTheUpgrade() throws IOException {
        FakeStorage memory = Fixtures.storage(1);
        Stores stores = memory.open();
        EventLog log =
                new EventLog(
                        Reflection.newProxy(
                                EventDeliveryService.class, (proxy, method, arguments) -> null),
                        stores,
                        memory.time.newThreads());
        assertThat(log.read(completedFuture(null))).isEmpty();

        stores.config()
                .write(
                        ChangeRequest.by("onos"),
                        present -> Proposal.edit(present, present.catalog().remove("red")));

        assertThat(log.read(completedFuture(null)))
                .first()
                .extracting(EventView::object, EventView::action, EventView::version)
                .containsExactly("tenant:red", "removed", 2L);
    }

    @Test
    void aCopyInTheNetworkConfigurationThatWasRefused() {
        Map<String, Object> stored =
                Map.of("seen", "5e", "writing", List.of("0a"), "refusal", "tres", "refusedAt", 3);
        MirrorState state = Format.decode(Format.encode(stored), MirrorState.class);

        assertThat(List.of(state.seen(), state.writing(), state.replaces()))
                .containsExactly("5e", List.of("0a"), 3L);
    }

    @Test
    void theBackup() throws IOException {
        Backup backup = Backup.parse(Fixtures.text(1, "backup.json"));

        assertThat(ConfigReader.effective(backup.config()).trees()).isEqualTo(1);
        assertThat(campus(backup.config(), backup.records()).views(0).rbridges())
                .extracting(RBridgeView::nickname)
                .containsExactly(Nickname.of(1), Nickname.of(2));
    }

    @Test
    void aMigrationThatIsInterruptedAtAnyCallLosesNothing() throws IOException {
        StoredConfig original =
                Format.decode(
                                Fixtures.storage(1).maps.get("config").get("settings").value(),
                                ConfigSnapshot.class)
                        .config();
        List<String> calls = new ArrayList<>();
        Fixtures.storage(1).open(calls::add).config().read();
        assertThat(calls).contains("config replace settings");
        for (int fatal = 0; fatal < calls.size(); fatal++) {
            FakeStorage memory = Fixtures.storage(1);
            AtomicInteger left = new AtomicInteger(fatal);
            ConfigStore dying =
                    memory.open(
                                    call -> {
                                        if (left.getAndDecrement() == 0) {
                                            throw new StorageException.Timeout();
                                        }
                                    })
                            .config();
            assertThatThrownBy(dying::read).isInstanceOf(UnavailableException.class);

            assertThat(memory.open().config().read().catalog().stored()).isEqualTo(original);
            assertThat(memory.maps.get("config").get("settings").value()[0]).isEqualTo((byte) 2);
        }
    }

    /**
     * The write also has a version from another cluster, as the first release copied from a backup.
     */
    @Test
    void aWriteOfTheFirstReleaseDuringTheMigrationIsKept() throws IOException {
        FakeStorage memory = Fixtures.storage(1);
        StoredConfig original =
                Format.decode(
                                memory.maps.get("config").get("settings").value(),
                                ConfigSnapshot.class)
                        .config();
        String red = original.tenants().get("red").replaceFirst("\"since\":\\d+", "\"since\":40");
        byte[] later =
                Format.encode(
                        Map.of(
                                "config",
                                ImmutableStoredConfig.copyOf(original)
                                        .withVersion(2)
                                        .withTenants(Map.of("red", red)),
                                "rulesRemoved",
                                true));
        later[0] = 1;
        AtomicBoolean written = new AtomicBoolean();

        DesiredState migrated =
                memory.open(
                                call -> {
                                    if (call.equals("config replace settings")
                                            && !written.getAndSet(true)) {
                                        memory.overwrite("config", "settings", later);
                                    }
                                })
                        .config()
                        .read();

        assertThat(red).contains("\"since\":40");
        assertThat(migrated.rulesRemoved()).isTrue();
        assertThat(migrated.catalog().tenant("red").orElseThrow().since()).isEqualTo(2);
    }

    @Test
    void theBackupRestoresWhole() throws IOException {
        StoredConfig backup = Backup.parse(Fixtures.text(1, "backup.json")).config();

        Catalog restored =
                new FakeStorage()
                        .open()
                        .config()
                        .write(
                                ChangeRequest.by("onos"),
                                present -> Proposal.restore(present, backup))
                        .catalog();

        assertThat(restored.effective()).isEqualTo(ConfigReader.effective(backup));
        assertThat(restored.tenants()).containsOnlyKeys(backup.tenants().keySet());
    }
}
