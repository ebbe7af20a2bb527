package org.onosproject.trill.core.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.IpAddress;

class GroupMessageTest {
    private static final String GROUP6 = "FF05 0000 0000 0000 0000 0000 0001 0003";

    private static GroupMessage igmp(String hex) throws MalformedFrameException {
        return GroupMessage.parse(GroupFrames.igmp(Hex.bytes(hex))).orElseThrow();
    }

    private static GroupMessage mld(String hex) throws MalformedFrameException {
        return GroupMessage.parse(GroupFrames.mld(Hex.bytes(hex))).orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({
        "12000000 EF010203, 1, 0",
        "16000000 EF010203, 1, 0",
        "17000000 EF010203, 0, 1",
        "22000000 00000001 04000000 EF010203, 1, 0",
        "22000000 00000001 03000000 EF010203, 0, 1",
        "22000000 00000001 03010001 EF010203 0A000001 00000000, 1, 0",
        "22000000 00000001 05000001 EF010203 0A000001, 1, 0",
        "22000000 00000001 06000001 EF010203 0A000001, 0, 0",
        "22000000 00000002 03000000 EF010203 02000000 EF010203, 1, 0",
    })
    void reportsAreReducedToGroups(String report, int joined, int left) throws Exception {
        GroupMessage message = igmp(report);
        assertThat(message.kind()).isEqualTo(GroupMessage.Kind.REPORT);
        assertThat(message.joined())
                .isEqualTo(Collections.nCopies(joined, IpAddress.valueOf("239.1.2.3")));
        assertThat(message.left())
                .isEqualTo(Collections.nCopies(left, IpAddress.valueOf("239.1.2.3")));
    }

    @Test
    void anMldDoneIsALeave() throws Exception {
        GroupMessage done = mld("84000000 00000000" + GROUP6);
        assertThat(done.ipv6()).isTrue();
        assertThat(done.left()).containsExactly(IpAddress.valueOf("ff05::1:3"));
    }

    @Test
    void queriesOfEachVersionGiveTheirTimes() throws Exception {
        assertThat(igmp("11000000 00000000").maxResponse()).hasSeconds(10);
        assertThat(igmp("11C80000 00000000").maxResponse()).hasSeconds(20);
        assertThat(igmp("11C80000 00000000 028A0000").maxResponse()).hasMillis(307_200);

        assertThat(mld("82000000 90000000" + GROUP6).maxResponse()).hasMillis(0x9000);
        assertThat(mld("82000000 90000000" + GROUP6 + "027D0000").maxResponse()).hasMillis(0x10000);
        assertThat(mld("82000000 90000000" + GROUP6).group())
                .contains(IpAddress.valueOf("ff05::1:3"));
    }

    @Test
    void routerDiscoveryAndUnknownTypesAreToldApart() throws Exception {
        assertThat(igmp("30140000 007D0002").kind())
                .isEqualTo(GroupMessage.Kind.ROUTER_ADVERTISEMENT);
        assertThat(mld("97140000 007D0002").kind())
                .isEqualTo(GroupMessage.Kind.ROUTER_ADVERTISEMENT);
        assertThat(igmp("13000000 00000000").kind()).isEqualTo(GroupMessage.Kind.OTHER);
        assertThat(GroupMessage.parse(GroupFrames.mld(Hex.bytes("87000000 00000000" + GROUP6))))
                .isEmpty();
    }

    @Test
    void damageIsRefusedWithItsReason() {
        EthernetFrame igmp = GroupFrames.igmp(Hex.bytes("16000000 EF010203"));
        EthernetFrame mld = GroupFrames.mld(Hex.bytes("83000000 00000000" + GROUP6));
        assertThatThrownBy(() -> GroupMessage.parse(damaged(igmp, 15)))
                .hasMessage("the IPv4 checksum is wrong");
        assertThatThrownBy(() -> GroupMessage.parse(damaged(igmp, 31)))
                .hasMessage("the IGMP checksum is wrong");
        assertThatThrownBy(() -> GroupMessage.parse(damaged(mld, 20)))
                .hasMessage("the MLD checksum is wrong");
        assertThatThrownBy(() -> igmp("16000000 0A010203"))
                .hasMessage("the group is not a multicast address");
        assertThatThrownBy(() -> igmp("22000000 00000002 04000000 EF010203"))
                .hasMessage("the IGMP message is cut short");
    }

    private static EthernetFrame damaged(EthernetFrame frame, int offset) {
        byte[] payload = frame.payload();
        payload[offset]++;
        return ImmutableEthernetFrame.copyOf(frame).withPayload(payload);
    }

    @ParameterizedTest
    @CsvSource({"239.129.2.3, 01:00:5E:01:02:03", "ff02::1:ff00:9, 33:33:FF:00:00:09"})
    void aGroupHasAnEthernetAddress(String group, String mac) {
        assertThat(GroupMessage.macOf(IpAddress.valueOf(group))).hasToString(mac);
    }
}
