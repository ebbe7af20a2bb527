package org.onosproject.trill.app.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.type.TypeReference;
import com.google.common.collect.Maps;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;
import org.onosproject.store.service.Versioned;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.core.campus.Campus;

/**
 * Opens what the first release stored: two RBridges with a trunk, a shared LAN, a station and a
 * tenant. The files must never be made again, since clusters in the field hold the same.
 */
class FormatOneTest {
    private static final DeviceId FIRST = DeviceId.deviceId("of:0000000000000001");

    private static byte[] fixture(String name) throws IOException {
        try (InputStream in = FormatOneTest.class.getResourceAsStream("/format-1/" + name)) {
            return in.readAllBytes();
        }
    }

    private static Campus campus(StoredConfig config, Map<String, String> records) {
        return new Campus(
                ConfigReader.effective(config),
                Base64.getDecoder().decode(records.get("secret")),
                records,
                0);
    }

    @Test
    void theStoredMaps() throws IOException {
        FakeStorage memory = new FakeStorage();
        Format.JSON
                .readValue(
                        fixture("maps.json"),
                        new TypeReference<Map<String, Map<String, byte[]>>>() {})
                .forEach(
                        (name, map) ->
                                memory.maps.put(
                                        name,
                                        new TreeMap<>(
                                                Maps.transformValues(
                                                        map, bytes -> new Versioned<>(bytes, 0)))));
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
    void aCopyInTheNetworkConfigurationThatWasRefused() {
        Map<String, Object> stored =
                Map.of("seen", "5e", "writing", List.of("0a"), "refusal", "tres", "refusedAt", 3);
        MirrorState state = Format.decode(Format.encode(stored), MirrorState.class);

        assertThat(List.of(state.seen(), state.writing(), state.replaces()))
                .containsExactly("5e", List.of("0a"), 3L);
    }

    @Test
    void theBackup() throws IOException {
        Backup backup = Backup.parse(new String(fixture("backup.json"), UTF_8));

        assertThat(ConfigReader.effective(backup.config()).trees()).isEqualTo(1);
        assertThat(campus(backup.config(), backup.records()).views(0).rbridges())
                .extracting(RBridgeView::nickname)
                .containsExactly(Nickname.of(1), Nickname.of(2));
    }
}
