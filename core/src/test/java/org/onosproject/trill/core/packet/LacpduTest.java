package org.onosproject.trill.core.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;

class LacpduTest {
    private static final MacAddress SYSTEM = MacAddress.valueOf("02:00:00:00:00:0a");
    static final EthernetFrame SAMPLE =
            ImmutableLacpdu.of(
                            ImmutableLacpInfo.of(1, SYSTEM, 2, 3, 4, 0x3F),
                            ImmutableLacpInfo.of(5, MacAddress.ZERO, 6, 7, 8, 0x45))
                    .toFrame(SYSTEM);

    @Test
    void wiresharkReadsWhatWeWrite() throws Exception {
        assertThat(
                        Tshark.fields(
                                List.of(SAMPLE.toBytes()),
                                "lacp && !_ws.expert",
                                "frame.len",
                                "lacp.actor.sysid",
                                "lacp.actor.key",
                                "lacp.actor.port",
                                "lacp.actor.state",
                                "lacp.partner.key",
                                "lacp.partner.port",
                                "lacp.partner.state"))
                .containsExactly("124 02:00:00:00:00:0a 2 4 0x3f 6 8 0x45");
    }

    @Test
    void weReadWhatWiresharkReadsInACapture() throws Exception {
        List<byte[]> frames = Captures.read("tcpdump/LACP.pcap");
        List<String> read = new ArrayList<>();
        for (byte[] frame : frames) {
            Lacpdu pdu = Lacpdu.parse(EthernetFrame.parse(frame));
            read.add(pdu.actor().key() + " " + pdu.actor().port() + " " + pdu.partner().port());
        }
        assertThat(read)
                .isNotEmpty()
                .isEqualTo(
                        Tshark.fields(
                                frames,
                                "lacp",
                                "lacp.actor.key",
                                "lacp.actor.port",
                                "lacp.partner.port"));
    }

    @Test
    void aTaggedFrameIsNone() {
        assertThat(Lacpdu.matches(SAMPLE)).isTrue();
        assertThat(
                        Lacpdu.matches(
                                ImmutableEthernetFrame.copyOf(SAMPLE)
                                        .withTags(ImmutableTag.of(0, false, 10))))
                .isFalse();
    }

    @Test
    void aShortOneIsRefused() {
        assertThatThrownBy(
                        () ->
                                Lacpdu.parse(
                                        ImmutableEthernetFrame.copyOf(SAMPLE)
                                                .withPayload(Arrays.copyOf(SAMPLE.payload(), 60))))
                .hasMessage("the LACPDU is cut short");
    }
}
