package org.onosproject.trill.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.onosproject.trill.api.config.EditedConfig.tenant;
import static org.onosproject.trill.api.config.TenantEndpoint.tagged;
import static org.onosproject.trill.api.config.TenantEndpoint.untagged;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;

class VacatedPortsTest {
    private static final ConnectPoint ONE = Values.port("of:1/1");
    private static final ConnectPoint TWO = Values.port("of:1/2");
    private static final Tenant RED = tenant("red", tagged(ONE, 10));
    private static final String OWN = "{'ports': {'of:1/1': {'vlans': '10,20', 'cost': 2}}}";

    private final EditedConfig config = new EditedConfig();

    private PortConfig port() {
        return config.effective().port(ONE);
    }

    private void vacate(String document) {
        config.configure(document);
        config.put(RED);
        config.withdraw("red");
    }

    private void assertShut() {
        assertThat(port().mode()).isEqualTo(PortConfig.Mode.DISABLED);
        assertThat(port().mayBeTrunk()).isFalse();
        assertThat(port().vlans()).isEmpty();
        assertThat(config.effective().vacated()).isEqualTo(Map.of(ONE, VlanSet.of(10)));
    }

    private static Named<Consumer<EditedConfig>> way(String name, Consumer<EditedConfig> edit) {
        return Named.of(name, edit);
    }

    static Stream<Named<Consumer<EditedConfig>>> waysToLeave() {
        return Stream.of(
                way("withdrawal", edited -> edited.withdraw("red")),
                way("another port", edited -> edited.put(tenant("red", tagged(TWO, 10)))),
                way(
                        "all tenants",
                        edited -> edited.store(Tenants.replaceAll(edited.stored, List.of()))),
                way("the campus", edited -> edited.replaceAll("{'portDefaults': {'vlans': 10}}")),
                way("a restore", edited -> edited.restore(StoredConfig.empty())),
                way("a program's own value", edited -> edited.store(StoredConfig.empty())));
    }

    @ParameterizedTest
    @MethodSource("waysToLeave")
    void aPortThatATenantLeavesIsShut(Consumer<EditedConfig> leave) {
        config.put(RED);
        leave.accept(config);
        assertShut();

        long version = config.stored.version();
        config.store(ImmutableStoredConfig.copyOf(config.stored).withVacated(Map.of()));
        assertThat(config.stored.version())
                .as("leaving a mark out does not end it")
                .isEqualTo(version);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'vlans': '1,10,20'}|false|1,20|1|10",
                "{'vlans': '10,20', 'untagged': 10}|true|20|0|10",
                "{'vlans': '1'}|false|1|1|10",
                "{'vlans': '1'}|true|``|0|1,10",
                "{'vlans': '10'}|false|``|0|10",
                "{'mode': 'auto'}|true|``|0|10"
            })
    void aPortKeepsWhatTheTenantHadNotTaken(
            String entry, boolean wasUntagged, String vlans, int untagged, String lost) {
        config.configure("{'ports': {'of:1/1': " + entry + "}}");
        config.put(tenant("red", ImmutableTenantEndpoint.of(ONE, 10, wasUntagged)));
        config.withdraw("red");

        assertThat(port().vlans()).hasToString(vlans);
        assertThat(port().untagged()).isEqualTo(untagged);
        assertThat(port().mode() == PortConfig.Mode.DISABLED).isEqualTo(vlans.isEmpty());
        assertThat(port().mayBeTrunk()).isFalse();
        assertThat(config.effective().vacated().get(ONE)).hasToString(lost);
    }

    @Test
    void aDisplacedVlanDoesNotReturnWhenTheTenantStartsToTag() {
        config.configure("{'ports': {'of:1/1': {'vlans': '1'}}}");
        config.put(tenant("red", untagged(ONE, 10)));
        assertThat(config.effective().vacated()).isEmpty();
        config.put(RED);
        assertThat(port().vlans()).containsExactly(10);
    }

    @Test
    void theOtherTenantsOfThePortStay() {
        config.put(tenant("blue", tagged(ONE, 20)));
        vacate("{}");
        assertThat(port().vlans()).containsExactly(20);
        assertThat(port().mode()).isEqualTo(PortConfig.Mode.AUTO);
    }

    @Test
    void aRequestThatConflictsNeitherLeavesNorGetsAPort() {
        vacate("{}");
        config.put(tenant("blue", tagged(TWO, 20)));
        config.store(Tenants.put(config.stored, tenant("grey", tagged(ONE, 10), tagged(TWO, 20))));
        assertShut();
        config.withdraw("grey");
        assertShut();
    }

    @Test
    void givingTheEndpointAgainEndsTheMark() {
        vacate("{}");
        config.put(tenant("blue", untagged(ONE, 10)));
        assertThat(port().vlans()).containsExactly(10);
        assertThat(config.stored.vacated()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'ports': {'of:1/1': {'vlans': '10,20', 'cost': 3}}}|10,20",
                "{'ports': {'of:1/1': {}}}|1",
                "{'trees': 1, 'ports': {'of:1/1': {'vlans': '10,20', 'cost': 2}, 'of:1/2': {}}}|20",
                "{'ports': {'OF:0000000000000001/1': {'cost': '2', 'vlans': [10, 20], 'mode': null}}}|20",
                "{'ports': {'of:1/1': null}}|``",
                "{'portDefaults': {'vlans': '1-30'}}|``"
            })
    void onlyAnotherEntryEndsTheMark(String document, String vlans) {
        vacate(OWN);
        config.configure(document);
        assertThat(port().vlans()).hasToString(vlans);
    }

    @Test
    void anEntryThatIsRemovedAndAddedAgainEndsTheMark() {
        vacate(OWN);
        config.configure("{}");
        assertShut();
        config.configure(OWN);
        assertThat(port().vlans()).containsExactly(10, 20);
    }

    @Test
    void oneChangeCanWithdrawATenantAndConfigureItsPort() {
        config.put(RED);
        config.replaceAll(OWN);
        assertThat(port().vlans()).containsExactly(10, 20);
    }

    @Test
    void reopeningEndsTheMarkAndThenChangesNothing() {
        vacate(OWN);
        StoredConfig shut = config.stored;
        config.configure(OWN);
        assertThat(config.stored).isEqualTo(shut);

        config.reopen(ONE);
        StoredConfig open = config.stored;
        assertThat(port().vlans()).containsExactly(10, 20);
        assertThat(open.vacated()).isEmpty();
        config.reopen(ONE);
        assertThat(config.stored).isEqualTo(open);
    }

    @Test
    void aBackupCarriesItsMarksIntoAClusterWhereTheEntryIsNew() {
        vacate(OWN);
        EditedConfig fresh = new EditedConfig();
        fresh.restore(config.stored);
        assertThat(fresh.effective()).isEqualTo(config.effective());
        fresh.restore(config.stored);
        assertThat(fresh.stored.version()).isEqualTo(1);
    }

    @Test
    void aBackupFromBeforeTheTenantDoesNotOpenItsPort() {
        config.configure(OWN);
        StoredConfig backup = config.stored;
        vacate(OWN);
        config.restore(backup);
        assertThat(port().vlans()).containsExactly(20);
    }

    @Test
    void aBackupWithADamagedMarkIsRefused() {
        StoredConfig backup = ImmutableStoredConfig.builder().putVacated("of:1/1", "{}").build();
        assertThatThrownBy(() -> config.restore(backup))
                .hasMessageStartingWith("vacated[of:1/1]")
                .hasMessageContaining("not a vacated port");
    }
}
