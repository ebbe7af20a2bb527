package org.onosproject.trill.core.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Profile;

class EcnTest {
    private static EthernetFrame frame(int ethertype, byte[] packet) {
        return ImmutableEthernetFrame.of(
                MacAddress.BROADCAST, MacAddress.valueOf(2), List.of(), ethertype, packet);
    }

    private static EthernetFrame ipv4(Ecn ecn, int identification) {
        int bits = Arrays.asList(Ecn.values()).indexOf(ecn);
        byte[] header =
                Hex.bytes(
                        String.format(
                                "45%02X 0014 %04X 0000 4011 0000 C0000201 C0000202",
                                0xB8 | bits, identification));
        ByteBuffer.wrap(header).putShort(10, (short) InternetChecksum.of(header));
        return frame(EthernetFrame.IPV4, header);
    }

    private static EthernetFrame ipv6(Ecn ecn) {
        int bits = Arrays.asList(Ecn.values()).indexOf(ecn);
        return frame(
                EthernetFrame.IPV6,
                Arrays.copyOf(Hex.bytes(String.format("6B%XF FFFF", 8 | bits)), 40));
    }

    /** Each row is an inner codepoint, and what it becomes under Not-ECT, ECT(0), ECT(1) and CE. */
    @ParameterizedTest
    @CsvSource({
        "DRAFT, NOT_ECT, NOT_ECT ECT_0 ECT_1 CE",
        "DRAFT, ECT_0, ECT_0 ECT_0 ECT_1 CE",
        "DRAFT, ECT_1, ECT_1 ECT_0 ECT_1 CE",
        "DRAFT, CE, CE ECT_0 ECT_1 CE",
        "RFC, NOT_ECT, NOT_ECT NOT_ECT NOT_ECT drop",
        "RFC, ECT_0, ECT_0 ECT_0 ECT_1 CE",
        "RFC, ECT_1, ECT_1 ECT_1 ECT_1 CE",
        "RFC, CE, CE CE CE CE",
    })
    void egressFollowsTheTableOfItsProfile(Profile profile, Ecn inner, String row)
            throws Exception {
        Iterator<String> results = Splitter.on(' ').split(row).iterator();
        for (Ecn header : List.of(Ecn.NOT_ECT, Ecn.ECT_0, Ecn.ECT_1, Ecn.CE)) {
            String result = results.next();
            if (result.equals("drop")) {
                assertThatThrownBy(() -> header.egress(profile, ipv4(inner, 1)))
                        .hasMessageEndingWith("congestion");
            } else {
                assertThat(header.egress(profile, ipv4(inner, 1)))
                        .isEqualTo(ipv4(Ecn.valueOf(result), 1));
                assertThat(header.egress(profile, ipv6(inner)))
                        .isEqualTo(ipv6(Ecn.valueOf(result)));
            }
        }
    }

    @Test
    void theChecksumIsRightWhateverItWas() throws Exception {
        for (int identification = 0; identification <= 0xFFFF; identification++) {
            byte[] header = Ecn.CE.egress(Profile.DRAFT, ipv4(Ecn.ECT_1, identification)).payload();
            assertThat(InternetChecksum.of(header)).isZero();
        }
    }

    @Test
    void aDamagedHeaderIsNotMadeToLookWhole() throws Exception {
        byte[] header = ipv4(Ecn.ECT_0, 1).payload();
        header[19]++;
        assertThat(
                        InternetChecksum.of(
                                Ecn.CE
                                        .egress(Profile.DRAFT, frame(EthernetFrame.IPV4, header))
                                        .payload()))
                .isNotZero();
    }

    @Test
    void otherProtocolsAreLeftAloneOrLearnOfCongestionByLoss() throws Exception {
        EthernetFrame arp = frame(0x0806, new byte[46]);
        assertThat(Ecn.CE.egress(Profile.DRAFT, arp)).isEqualTo(arp);
        assertThat(Ecn.ECT_0.egress(Profile.RFC, arp)).isEqualTo(arp);
        assertThatThrownBy(() -> Ecn.CE.egress(Profile.RFC, arp))
                .hasMessageEndingWith("congestion");
    }
}
