package org.onosproject.trill.app.northbound.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.ValidationErrors;

class EndpointTextTest {
    private static TenantEndpoint read(String text) {
        ValidationErrors errors = new ValidationErrors();
        TenantEndpoint endpoint = TenantCommand.endpoint(text, errors).orElse(null);
        errors.check();
        return endpoint;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "of:0000000000000001/3:10",
                "of:0000000000000001/LOCAL:10:untagged,maxStations=0",
                "leaf1/vnet0:10:untagged",
                "of:*/vnet*:10,broadcast=5",
                "of:0000000000000001/1-48:10",
                "leaf1/eth0:1:10:untagged",
                "leaf1/br-ex.100:10",
                "leaf1/(Eth1/1, a:5):10,maxStations=2",
                "device:a/3:10,mac=02:00:00:00:00:0A,mac=02:00:00:00:00:01,broadcast=1,multicast=0,unknownUnicast=3,maxStations=4"
            })
    void aTableShowsAnEndpointAsTheCommandTakesIt(String text) {
        assertThat(Tables.cell(TrillJson.mapper().valueToTree(read(text)))).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "of:1/3|expected SWITCH/PORT:VLAN",
                "of:1/3:5000|a VLAN is 1 to 4094",
                "of:1/3:10,|is no setting",
                "of:1/3:10,macs=02:00:00:00:00:01|is no setting",
                "of:1/3:10,mac=|expected a MAC address",
                "of:1/3:10,broadcast=-1|0 to 10000000",
                "of:1/3:10,broadcast=1,broadcast=2|broadcast appears twice"
            })
    void aBadEndpointIsRefusedWithItsCause(String text, String cause) {
        assertThatThrownBy(() -> read(text)).hasMessageContaining(cause);
    }
}
