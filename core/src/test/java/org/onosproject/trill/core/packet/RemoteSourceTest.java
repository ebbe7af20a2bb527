package org.onosproject.trill.core.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.BaseEncoding;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;

class RemoteSourceTest {
    private static final String SOURCE = "0200000000AA";

    /** These addresses stand in the rules of running switches. */
    @ParameterizedTest
    @CsvSource({
        "vlan:100, 1, 020640000001",
        "100.0, 1, 060640000001",
        "4095.4095, 65471, 06FFFFFFFFBF"
    })
    void theDestinationHoldsTheLabelAndTheNickname(String label, int nickname, String destination)
            throws MalformedFrameException {
        RemoteSource source =
                ImmutableRemoteSource.of(
                        Label.parse(label),
                        MacAddress.valueOf("02:00:00:00:00:AA"),
                        Nickname.of(nickname));
        byte[] frame = BaseEncoding.base16().decode(destination + SOURCE + "0800");

        assertThat(RemoteSource.parse(frame)).isEqualTo(source);
        assertThat(source.toBytes()).isEqualTo(frame);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0A0640000001" + SOURCE,
                "020000000001" + SOURCE,
                "020640070001" + SOURCE,
                "060640000000" + SOURCE,
                "06064000FFC0" + SOURCE,
                "0606400000010200"
            })
    void aCopyThatNoSwitchMakesIsMalformed(String frame) {
        assertThatThrownBy(() -> RemoteSource.parse(BaseEncoding.base16().decode(frame)))
                .isInstanceOf(MalformedFrameException.class)
                .hasMessageContaining("the copy for learning");
    }
}
