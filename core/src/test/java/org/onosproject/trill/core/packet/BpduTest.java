package org.onosproject.trill.core.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import org.junit.jupiter.api.Test;

class BpduTest {
    private static final String ROOT_AND_REST = "1000 001122334455" + "00".repeat(22);

    static byte[] frame(String bpdu) {
        return Hex.bytes(
                String.format(
                                "0180C2000000 020000000001 %04X 424203 %s",
                                3 + Hex.bytes(bpdu).length, bpdu)
                        + "00".repeat(8));
    }

    private static Optional<Bpdu> parse(String bpdu) throws MalformedFrameException {
        return Bpdu.parse(EthernetFrame.parse(frame(bpdu)));
    }

    @Test
    void anMstBpduNamesTheRootOfTheCommonTree() throws Exception {
        Bpdu bpdu =
                parse("0000 03 02 7D" + ROOT_AND_REST + "00 0040" + "11".repeat(64)).orElseThrow();
        assertThat(bpdu.root()).hasToString("1000.001122334455");
    }

    @Test
    void theForwardDelayIsIn256thsOfASecond() throws Exception {
        assertThat(
                        parse("0000 00 00 00 1000 001122334455" + "00".repeat(20) + "0F80")
                                .orElseThrow()
                                .forwardDelay())
                .isEqualTo(15_500);
    }

    @Test
    void aNotificationNamesNoRoot() throws Exception {
        assertThat(parse("0000 00 80")).isEmpty();
    }

    @Test
    void paddingDoesNotCompleteAShortBpdu() {
        assertThatThrownBy(() -> parse("0000 02 02 00" + ROOT_AND_REST))
                .hasMessage("the BPDU is cut short");
        assertThatThrownBy(() -> parse("0000 00 01 00" + ROOT_AND_REST))
                .hasMessage("the BPDU is of an unknown type");
    }
}
