package org.onosproject.trill.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;

class MacSpellingTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "02:00:00:0a:bc:02",
                "02-00-00-0A-BC-02",
                "2:0:0:a:bc:2",
                "0200.000a.bc02",
                "0200-000a-bc02",
                "020000-0abc02",
                "0200000abc02"
            })
    void everyUsualSpellingIsRead(String text) {
        assertThat(Values.mac(text)).isEqualTo(MacAddress.valueOf("02:00:00:0a:bc:02"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "02:00:00:0a:bc",
                "200.a.bc02",
                "200000abc02",
                "0200000abc021",
                "2::0:a:bc:2"
            })
    void partOfAnAddressIsRefused(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> Values.mac(text));
    }
}
