package org.onosproject.trill.api.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.TrillJson;

class PortSelectorTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "of:1/vnet0|of:0000000000000001/vnet0",
                "OF:1 / Vnet0|of:0000000000000001/Vnet0",
                "of:1/(vnet0)|of:0000000000000001/vnet0",
                "of:1/s1-eth2.100|of:0000000000000001/s1-eth2.100",
                "of:1/8f3a27c41b9d0_l|of:0000000000000001/8f3a27c41b9d0_l",
                "of:1/0x10|of:0000000000000001/16",
                "of:1/3.0|of:0000000000000001/3",
                "of:1/local|of:0000000000000001/LOCAL",
                "of:1/(local)|of:0000000000000001/(local)",
                "of:1/(42)|of:0000000000000001/(42)",
                "of:1/(1-4)|of:0000000000000001/(1-4)",
                "of:1/(a*, b/3)|of:0000000000000001/(a*, b/3)",
                "of:1/01 - 0x30|of:0000000000000001/1-48",
                "of:1/5-5|of:0000000000000001/5",
                "of:*/vnet**|of:*/vnet*",
                "of:*/LOCAL|of:*/LOCAL",
                "*/3|*/3",
                "Leaf1/3|leaf1/3",
                "leaf*/tap*|leaf*/tap*",
                "device:rack/s1/3|device:rack/s1/3",
                "device:rack/s1/(Ethernet1/1)|device:rack/s1/(Ethernet1/1)",
                "device:s1/a-name-longer-than-15|device:s1/a-name-longer-than-15"
            })
    void eachFormHasOneTextWhichReadsBack(String typed, String canonical) throws Exception {
        ConnectPoint port = Values.port(typed);
        assertThat(TrillJson.text(port)).isEqualTo(canonical);
        assertThat(Values.port(canonical)).isEqualTo(port);
        String json = TrillJson.mapper().writeValueAsString(port);
        assertThat(TrillJson.text(TrillJson.mapper().readValue(json, ConnectPoint.class)))
                .isEqualTo(canonical);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "of:1/|a port number is",
                "of:1/-1|a port number is",
                "of:1/1-99999999999|a port number is",
                "of:1/48-1|runs backwards",
                "of:1/1-|expected a port's number or name",
                "of:1/1,3|expected a port's number or name",
                "of:1/vnet[0-9]|expected a port's number or name",
                "of:1/vnet?|expected a port's number or name",
                "of:1/Ethernet1/1|in parentheses",
                "of:1/()|1 to 64 printable",
                "of:1/(caf\u00e9)|1 to 64 printable",
                "of:1/CONTROLLER|the only reserved port",
                "of:1/tap0123456789abc|first 15 characters",
                "of:*/tap0123456789abc*|first 15 characters",
                "of:1*/3|a pattern of switches",
                "device:s1/LOCAL|only an OpenFlow switch",
                "vnet0|DEVICE/NAME"
            })
    void badFormsAreRefusedWithTheirCause(String typed, String cause) {
        assertThatThrownBy(() -> Values.port(typed))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "vnet0,7,vnet0,true",
        "vnet0,7,vnet01,false",
        "vnet0,7,Vnet0,false",
        "(7),7,vnet0,false",
        "(7),3,7,true",
        "(v*),3,vnet0,false",
        "1-48,48,x,true",
        "1-48,49,1-48,false",
        "vnet*,7,vnet,true",
        "vnet*,7,xvnet1,false",
        "s*-eth*,7,s1-eth2,true",
        "ab*ba,7,aba,false",
        "*,7,'',true",
        "*,LOCAL,br0,false",
        "br0,LOCAL,br0,true"
    })
    void matching(String selector, String number, String name, boolean matches) {
        assertThat(PortSelector.parse(selector).matches(PortNumber.fromString(number), name))
                .isEqualTo(matches);
    }
}
