package org.onosproject.trill.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class EthertypesTest {
    private static void assertReads(int value, String spellings) {
        for (String text : spellings.split(",", -1)) {
            assertThat(Ethertypes.parse(text)).as(text).isEqualTo(value);
        }
    }

    @Test
    void everyUsualSpellingIsRead() {
        assertReads(0x0806, "ARP,arp,ETH_P_ARP,ETHERTYPE_ARP,0x0806,0X806,0806,806,0806h,2054");
        assertReads(0x0806, "08-06,08:06,08 06,ARP (0x0806),0x0806 (ARP)");
        assertReads(0x0800, "IPv4,IP,ip4,0800,2048");
        assertReads(0x86DD, "IPv6,ip6,86DD,86dd,86-DD,34525");
        assertReads(0x8847, "MPLS,mpls-unicast,ETH_P_MPLS_UC,8847");
        assertReads(0x8100, "802.1Q,dot1q,8100");
        assertReads(0x88B5, "88b5,0x88B5,34997");
    }

    @Test
    void anythingElseIsRefusedWithExamples() {
        for (String text : "ARPA,0x10000,65536,-1,08-06-00,(),ARP ()".split(",", -1)) {
            assertThatThrownBy(() -> Ethertypes.parse(text), text)
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("such as IPv4, ARP");
        }
        assertThatThrownBy(() -> Ethertypes.parse("ARP (0x0800)"))
                .hasMessageContaining("two different");
    }
}
