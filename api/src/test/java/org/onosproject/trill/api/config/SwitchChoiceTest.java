package org.onosproject.trill.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.net.DeviceId;

class SwitchChoiceTest {
    private static final List<String> DEVICES =
            List.of("of:0000000000000001", "of:0000000000000002", "device:p4");

    private static Catalog choosing(String switches) {
        return Catalog.empty()
                .withDocument(
                        ("{'rbridges': {'of:1': {'name': 'leaf1'}}, 'switches': " + switches + "}")
                                .replace('\'', '"'));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "null|3",
                "[]|0",
                "['*']|3",
                "['of:*']|2",
                "['device:*', 'OF:2']|2",
                "['Leaf1']|1",
                "['leaf*', 'of:1']|1",
                "['of:9']|0"
            })
    void switchesAreChosenByIdNameOrPattern(String switches, int included) {
        Catalog catalog = choosing(switches);

        assertThat(DEVICES)
                .filteredOn(id -> catalog.includes(DeviceId.deviceId(id)))
                .hasSize(included);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "'of:1'|expected a list",
                "['leaf2']|no switch is named",
                "['of:1/3']|not one of its ports",
                "['of:01']|16 hexadecimal digits",
                "[null]|required"
            })
    void aBadChoiceIsRefusedWithItsCause(String switches, String cause) {
        assertThatThrownBy(() -> choosing(switches)).hasMessageContainingAll("switches", cause);
    }

    @Test
    void aDamagedDocumentIncludesNoSwitch() {
        Catalog damaged =
                Catalog.of(
                        ImmutableStoredConfig.copyOf(StoredConfig.empty())
                                .withDocument("{\"switches\": 1}"));

        assertThat(damaged.includes(DeviceId.deviceId(DEVICES.get(0)))).isFalse();
    }
}
