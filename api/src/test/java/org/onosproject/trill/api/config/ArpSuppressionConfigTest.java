package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;

class ArpSuppressionConfigTest {
    private static CampusConfig campus(String value) {
        return ConfigReader.read(
                ConfigReaderTest.json("{'arpSuppression': " + value + "}").getBytes(UTF_8));
    }

    private static Tenant tenant(String value) {
        String text =
                "{'arpSuppression': " + value + ", 'endpoints': [{'port': 'of:1/1', 'vlan': 10}]}";
        return TenantReader.read("red", ConfigReaderTest.json(text).getBytes(UTF_8));
    }

    @Test
    void theCampusListsVlansAndFineGrainedLabels() {
        assertThat(campus("['vlan:10', '100.7']").arpSuppression())
                .containsExactly(Label.vlan(10), Label.fine(100, 7));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "true|expected a list",
                "[10]|for a VLAN",
                "[100.10]|in quotes",
                "['vlan:4095']|4094",
                "['0.7']|profile",
                "[null]|required"
            })
    void aBadListIsRefusedWithItsCause(String value, String cause) {
        assertThatThrownBy(() -> campus(value))
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageContainingAll("arpSuppression", cause);
    }

    @Test
    void aTenantsFlagReachesItsEndpointsWhenOnlyItChanges() {
        EditedConfig config = new EditedConfig();
        for (boolean on : new boolean[] {false, true, false}) {
            config.put(tenant(Boolean.toString(on)));
            assertThat(config.effective().port(Values.port("of:1/1")).endpoint(10).arpSuppression())
                    .isEqualTo(on);
        }
        assertThatThrownBy(() -> tenant("'often'")).hasMessageContaining("arpSuppression");
    }

    @Test
    void aTenantWithoutItIsStoredWithoutTheKey() {
        assertThat(TrillJson.mapper().valueToTree(tenant("false")).has("arpSuppression")).isFalse();
        assertThat(TrillJson.mapper().valueToTree(tenant("true")).has("arpSuppression")).isTrue();
    }
}
