package org.onosproject.trill.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.onosproject.trill.api.config.EditedConfig.tenant;
import static org.onosproject.trill.api.config.TenantEndpoint.tagged;

import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.onosproject.net.ConnectPoint;

class StationCheckTest {
    private static final ConnectPoint ONE = Values.port("of:1/1");
    private static final ConnectPoint TWO = Values.port("of:1/2");
    private static final Tenant RED = tenant("red", tagged(ONE, 10), tagged(TWO, 20));
    private static final String PLAIN =
            "'ports': {'of:1/1': {'vlans': 10}, 'of:1/2': {'vlans': '10,20'}},";

    private final EditedConfig config = new EditedConfig();

    /** A document with one address at each place, which is a port's number, a colon and a VLAN. */
    private static String document(String otherKeys, String... places) {
        return Stream.of(places)
                .map(place -> place.replace(":", "', 'vlan': "))
                .map(place -> "{'mac': '02:00:00:00:00:01', 'port': 'of:1/" + place + "}")
                .collect(Collectors.joining(",", "{" + otherKeys + "'stations': [", "]}"));
    }

    private void assertRefused(String document, String cause) {
        StoredConfig raw =
                ImmutableStoredConfig.copyOf(config.stored)
                        .withDocument(ConfigReaderTest.json(document));
        assertThatThrownBy(() -> config.configure(document)).hasMessageContaining(cause);
        assertThatThrownBy(() -> config.store(raw)).hasMessageContaining(cause);
    }

    @Test
    void aStationMayBeInATenantsVlan() {
        String document = document("", "1:10");
        assertRefused(document, "this VLAN is not enabled");
        config.put(RED);
        config.configure(document);

        assertThat(config.effective().stations()).hasSize(1);
        assertThat(new ConfigDocument(config.stored).appointed(ONE, Optional.empty())).isEmpty();
        assertThatThrownBy(() -> ConfigReader.read(EditedConfig.parse(document)))
                .hasMessageContaining("this VLAN is not enabled");
    }

    @Test
    void aStationAndItsTenantMayComeInOneChange() {
        config.replaceAll(document("", "1:10"), RED);
        assertThat(config.effective().stations()).hasSize(1);
        assertThatThrownBy(() -> config.replaceAll(document("", "2:20")))
                .hasMessageContaining("this VLAN is not enabled");
    }

    @Test
    void aStationThatATenantLeavesBehindStopsNoEditAndNoRestore() {
        config.replaceAll(document("", "1:10"), RED);
        config.withdraw("red");
        config.configure(document("'trees': 1,", "1:10"));
        config.reopen(ONE);
        config.configure(document("'ports': {'of:1/3': {'vlans': 10}},", "1:10", "3:10"));
        EditedConfig fresh = new EditedConfig();
        fresh.restore(config.stored);

        assertThat(fresh.effective().stations()).hasSize(2);
        assertRefused(document("", "1:10", "2:20"), "stations[1].vlan");
    }

    @Test
    void anEditCannotTakeAStationsVlanFromItsPort() {
        config.configure(document(PLAIN, "1:10"));
        assertRefused(document("", "1:10"), "this VLAN is not enabled");
    }

    @Test
    void duplicatesAreJudgedByTheTenant() {
        config.put(RED);
        config.put(tenant("blue", tagged(TWO, 10)));
        config.configure(document(PLAIN, "1:10", "2:10"));
        assertRefused(document(PLAIN, "1:10", "2:20"), "has this address in tenant \"red\" too");
        assertRefused(document(PLAIN, "1:10", "1:10"), "duplicate station");
    }

    @Test
    void anEditCannotPutTwoStationsInOneLabel() {
        config.configure(document(PLAIN, "1:10", "2:20"));
        assertRefused(
                document(
                        "'ports': {'of:1/1': {'labels': {'10': '7.7'}}, 'of:1/2': {'labels': {'20': '7.7'}}},",
                        "1:10",
                        "2:20"),
                "has this address in 7.7 too");
    }

    @Test
    void stationsThatATenantJoinsOrCutsOffStopNoEdit() {
        config.configure(document(PLAIN, "1:10", "2:20", "3:1"));
        config.put(
                tenant("red", tagged(ONE, 10), tagged(TWO, 20), tagged(Values.port("of:1/3"), 9)));
        config.configure(document(PLAIN + "'trees': 1,", "1:10", "2:20", "3:1"));
        assertThat(config.effective().trees()).isEqualTo(1);
    }
}
