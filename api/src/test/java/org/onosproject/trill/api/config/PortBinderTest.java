package org.onosproject.trill.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.onosproject.trill.api.config.EditedConfig.tenant;

import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;

class PortBinderTest {
    private static final String LEAF = "'rbridges': {'of:1': {'name': 'Leaf1'}}";

    private final EditedConfig config = new EditedConfig();

    private static TenantEndpoint tagged(String port, int vlan) {
        return TenantEndpoint.tagged(Values.port(port), vlan);
    }

    private static TenantEndpoint untagged(String port, int vlan) {
        return TenantEndpoint.untagged(Values.port(port), vlan);
    }

    private Optional<PortBinding> binding(String port, String name) {
        return Optional.ofNullable(config.effective().sources())
                .flatMap(sources -> new PortBinder(sources).bind(Values.port(port), name, false));
    }

    private CampusConfig bound(String port, String name) {
        return PortBinder.apply(
                config.effective(),
                binding(port, name).map(each -> Map.of(Values.port(port), each)).orElse(Map.of()));
    }

    private PortConfig port(String port, String name) {
        return bound(port, name).port(Values.port(port));
    }

    private String conflict(Tenant request) {
        return Tenants.record(Tenants.put(config.stored, request), request.name())
                .orElseThrow()
                .conflict();
    }

    @Test
    void theMostSpecificEntryApplies() {
        config.configure(
                "{"
                        + LEAF
                        + ", 'portDefaults': {'cost': 9}, 'ports': {'of:*/v*': {'cost': 8}, 'of:*/vnet*': {'cost': 7},"
                        + " 'leaf1/vnet*': {'cost': 6}, 'of:1/1-48': {'cost': 5}, 'of:1/1-8': {'cost': 4}, '*/2': {'cost': 3},"
                        + " 'leaf1/3': {'cost': 2}, 'of:1/vnet0': {}}}");
        assertThat(port("of:1/1", "vnet0").cost()).isEqualTo(1);
        assertThat(port("of:1/3", "vnet1").cost()).isEqualTo(2);
        assertThat(port("of:1/2", "vnet1").cost()).isEqualTo(3);
        assertThat(port("of:1/8", "vnet1").cost()).isEqualTo(4);
        assertThat(port("of:1/9", "vnet1").cost()).isEqualTo(5);
        assertThat(port("of:1/49", "vnet1").cost()).isEqualTo(6);
        assertThat(port("of:2/1", "vnet1").cost()).isEqualTo(7);
        assertThat(port("of:2/1", "veth1").cost()).isEqualTo(8);
        assertThat(port("of:2/1", "eth1").cost()).isEqualTo(9);
        assertThat(config.effective().ports()).containsOnlyKeys(Values.port("of:1/3"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"of:1/vnet0", "leaf1/vnet0", "of:1/7", "leaf1/7", "of:1/1-8", "leaf*/v*"})
    void aPatternsSettingsApplyToATenantsPort(String endpoint) {
        config.configure("{" + LEAF + ", 'ports': {'of:*/vnet*': {'edge': true}}}");
        Label label = config.put(tenant("red", untagged(endpoint, 10)));
        PortConfig port = port("of:1/7", "vnet0");
        assertThat(port.edge()).isTrue();
        assertThat(port.vlans()).isEqualTo(VlanSet.of(10));
        assertThat(port.labels()).isEqualTo(Map.of(10, label));
        assertThat(port.mayBeTrunk()).isFalse();
        assertThat(config.effective().hasPortsThatOpenAtOnce()).isTrue();

        config.withdraw("red");
        assertThat(port("of:1/7", "vnet0").mode()).isEqualTo(PortConfig.Mode.DISABLED);
        assertThat(port("of:2/7", "vnet0").vlans()).isEqualTo(VlanSet.of(1));
        config.reopen(Values.port(endpoint));
        assertThat(port("of:1/7", "vnet0").vlans()).isEqualTo(VlanSet.of(1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "'ports': {'laef1/3': {}}|no switch is named \"laef1\"",
                "'ports': {'leaf1/3': {}, 'of:1/3': {}}|duplicate key",
                "'ports': {'leaf1/tap0123456789abc': {}}|first 15 characters",
                "'ports': {'of:1/1-10': {}, 'of:1/5-14': {'cost': 2}}|neither is the more specific",
                "'ports': {'of:1/1': {'mode': 'trunk', 'edge': true}}|the mode trunk",
                "'ports': {'of:1/1': {'mode': 'hybrid', 'lag': 'a'}}|the mode hybrid",
                "'portDefaults': {'mode': 'p2p', 'edge': true}|the mode p2p",
                "'portDefaults': {'lag': 'a'}|every unlisted port",
                "'stations': [{'port': 'of:1/v*', 'vlan': 1, 'mac': '02:00:00:00:00:01'}]|on one port",
                "'stations': [{'port': 'of:1/v', 'vlan': 2, 'mac': '02:00:00:00:00:01'}]|not enabled"
            })
    void mistakesInTheDocumentAreRefused(String part, String cause) {
        assertThatThrownBy(() -> config.configure("{" + LEAF + ", " + part + "}"))
                .hasMessageContaining(cause);
    }

    @Test
    void switchNamesAreUniqueAndStayWhileTenantsUseThem() {
        assertThatThrownBy(
                        () ->
                                config.configure(
                                        "{'rbridges': {'of:1': {'name': 'a'}, 'of:2': {'name': 'A'}}}"))
                .hasMessageContaining("duplicate name");
        assertThatThrownBy(() -> config.configure("{'rbridges': {'of:1': {'name': 'of:2'}}}"))
                .hasMessageContaining("a switch's name is");
        assertThat(conflict(tenant("red", tagged("leaf1/3", 10)))).contains("no switch is named");
        config.configure("{" + LEAF + "}");
        config.put(tenant("red", tagged("leaf1/3", 10)));
        assertThatThrownBy(() -> config.configure("{}")).hasMessageContaining("no switch is named");
    }

    @Test
    void aTenantFollowsItsSwitchsNameAndVacatesTheFormerSwitch() {
        config.configure("{" + LEAF + "}");
        Label label = config.put(tenant("red", tagged("leaf1/3", 10), tagged("leaf1/vnet0", 10)));
        config.configure("{'rbridges': {'of:2': {'name': 'leaf1'}}}");
        assertThat(port("of:2/3", "eth3").label(10)).isEqualTo(label);
        assertThat(port("of:2/4", "vnet0").label(10)).isEqualTo(label);
        assertThat(port("of:1/3", "eth3").mode()).isEqualTo(PortConfig.Mode.DISABLED);
        assertThat(port("of:1/4", "vnet0").mode()).isEqualTo(PortConfig.Mode.DISABLED);
    }

    @Test
    void theSwitchesThatLeaveATenantsPatternAreVacated() {
        config.configure("{'rbridges': {'of:1': {'name': 'leaf1'}, 'of:2': {'name': 'leaf2'}}}");
        Label label = config.put(tenant("red", tagged("leaf*/vnet0", 10)));
        config.configure("{'rbridges': {'of:1': {'name': 'spare'}, 'of:2': {'name': 'leaf2'}}}");
        assertThat(port("of:1/4", "vnet0").mode()).isEqualTo(PortConfig.Mode.DISABLED);
        assertThat(port("of:2/4", "vnet0").label(10)).isEqualTo(label);
    }

    @ParameterizedTest
    @CsvSource({
        "of:1/3,leaf1/3",
        "of:1/1-8,of:1/8-9",
        "of:*/vnet*,of:1/vnet0",
        "of:1/vnet0,leaf*/v*",
        "of:1/*,of:1/3",
        "of:*/3,leaf*/3"
    })
    void conflictsThatNeedNoSwitchAreRefused(String first, String second) {
        config.configure("{" + LEAF + "}");
        assertThat(conflict(tenant("red", tagged(first, 10), tagged(second, 20))))
                .contains("already has this port");
        config.put(tenant("red", tagged(first, 10)));
        assertThat(conflict(tenant("blue", tagged(second, 10))))
                .contains("tenant \"red\" has this endpoint");
        assertThat(conflict(tenant("blue", tagged(second, 20)))).isNull();
    }

    @Test
    void aTenantsRangeCannotIncludeATrunk() {
        config.configure(
                "{'ports': {'of:1/*': {'mode': 'disabled'}, 'of:1/1-48': {}, 'of:1/48': {'mode': 'trunk'}}}");
        assertThat(conflict(tenant("red", tagged("of:1/1-48", 10))))
                .contains("mode trunk", "of:0000000000000001/48");
        assertThat(conflict(tenant("red", tagged("of:1/1-47", 10)))).isNull();
    }

    @Test
    void onlyTheEndpointsThatConflictOnAPortAreShut() {
        config.configure("{'ports': {'of:1/7': {'vlans': '10,30'}}}");
        config.put(tenant("red", tagged("of:1/7", 10)));
        Label blue = config.put(tenant("blue", tagged("of:1/vnet0", 10)));
        Label green = config.put(tenant("green", tagged("of:1/vnet0", 20), tagged("of:1/7", 20)));
        assertThat(port("of:1/7", "vnet0").vlans()).isEqualTo(VlanSet.of(20, 30));
        assertThat(port("of:1/7", "vnet0").labels()).isEqualTo(Map.of(20, green));
        assertThat(binding("of:1/7", "vnet0").orElseThrow().ambiguity().orElseThrow())
                .contains("red", "blue")
                .doesNotContain("green");
        assertThat(port("of:1/8", "vnet0").label(10)).isEqualTo(blue);
    }

    @Test
    void entriesByNumberAndByNameThatDifferShutThePort() {
        config.configure(
                "{'ports': {'of:1/7': {'vlans': 5}, 'of:1/a': {'vlans': 6}, 'of:1/b': {'vlans': 5}}}");
        assertThat(port("of:1/7", "a").mode()).isEqualTo(PortConfig.Mode.DISABLED);
        assertThat(binding("of:1/7", "a").orElseThrow().ambiguity()).isPresent();
        assertThat(port("of:1/7", "b").vlans()).isEqualTo(VlanSet.of(5));
    }

    @Test
    void aTrunkSurvivesATenantThatNamesItsPort() {
        config.configure("{'ports': {'of:1/7': {'mode': 'trunk'}}}");
        config.put(tenant("red", tagged("of:1/eth0", 10)));
        assertThat(port("of:1/7", "eth0")).isEqualTo(port("of:1/7", "other"));
        assertThat(binding("of:1/7", "eth0").orElseThrow().ambiguity()).isPresent();
        config.withdraw("red");
        assertThat(port("of:1/7", "eth0")).isEqualTo(port("of:1/7", "other"));
    }

    @Test
    void aTenantCanChangeFromANumberToTheName() {
        Label label = config.put(tenant("red", untagged("of:1/7", 10)));
        PortConfig before = port("of:1/7", "vnet0");
        assertThat(config.put(tenant("red", untagged("of:1/vnet0", 10)))).isEqualTo(label);
        assertThat(port("of:1/7", "vnet0")).isEqualTo(before);
        assertThat(bound("of:1/7", "vnet0").vacated()).isEmpty();
    }

    @Test
    void aDisplacedVlanStaysShutAlthoughTheEntryGivesTheNumber() {
        config.configure("{'ports': {'of:1/7': {'vlans': 1}}}");
        config.put(tenant("red", untagged("of:1/vnet0", 10)));
        config.withdraw("red");
        assertThat(port("of:1/7", "vnet0").vlans()).isEmpty();
    }

    @Test
    void onePortOfAVacatedPatternCanBeUsedAgain() {
        config.put(tenant("red", tagged("of:*/vnet*", 10)));
        config.withdraw("red");
        config.configure("{'ports': {'of:1/vnet1': {'vlans': 10}}}");
        config.reopen(Values.port("of:1/vnet2"));
        config.put(tenant("blue", tagged("of:9/9", 10)));
        StoredConfig backup = config.stored;
        assertThat(port("of:1/7", "vnet0").vlans()).isEmpty();
        assertThat(port("of:1/7", "vnet1").vlans()).isEqualTo(VlanSet.of(10));
        assertThat(port("of:1/7", "vnet2").vlans()).isEqualTo(VlanSet.of(1));

        config.put(tenant("red", tagged("of:*/vnet*", 10)));
        config.withdraw("red");
        config.restore(backup);
        assertThat(port("of:1/7", "vnet1").vlans()).isEmpty();
        assertThat(port("of:1/7", "vnet2").vlans()).isEmpty();
    }

    @Test
    void appointmentsAndStationsFollowTheName() {
        config.put(tenant("red", tagged("of:1/vnet*", 10)));
        config.configure(
                "{"
                        + LEAF
                        + ", 'appointments': [{'port': 'leaf1/1-8', 'vlans': 10}], 'ports': {'of:1/7': {}},"
                        + " 'stations': [{'port': 'leaf1/vnet0', 'vlan': 10, 'mac': '02:00:00:00:00:01'}]}");
        ConnectPoint seven = Values.port("of:1/7");
        assertThat(bound("of:1/7", "vnet0").appointments())
                .extracting(Appointment::port)
                .containsExactly(seven);
        assertThat(bound("of:1/7", "vnet0").stations())
                .extracting(StaticStation::endpoint)
                .containsExactly(Endpoint.of(seven, 10));
        assertThat(bound("of:1/9", "vnet1").appointments()).isEmpty();
        assertThat(bound("of:1/9", "vnet1").stations()).isEmpty();
    }

    @Test
    void anEditFindsTheEntryUnderTheSwitchsNameOrId() {
        config.configure("{" + LEAF + ", 'ports': {'leaf1/vnet0': {'lag': 'a'}}}");
        ConfigDocument document = new ConfigDocument(config.stored);
        assertThat(document.get(ConfigDocument.Place.of(Values.port("of:1/vnet0"))).has("lag"))
                .isTrue();
        config.store(document.drain(Values.device("LEAF1"), true).result(new ValidationErrors()));
        assertThat(config.effective().rbridge(Values.device("of:1")).drained()).isTrue();
        assertThat(port("of:1/7", "vnet0").mayBeTrunk()).isFalse();
    }
}
