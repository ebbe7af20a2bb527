package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class MacSearchTest {
    private static final MacAddress WANTED = MacAddress.valueOf("02:00:00:0a:bc:02");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "02:00:00:0a:bc:02",
                "02-00-00-0A-BC-02",
                "0200000abc02",
                "0200.000a.bc02",
                "0200-000a-bc02",
                "020000-0abc02",
                "2:0:0:a:bc:2",
                "02 00 00 0a bc 02",
                "0x0200000abc02",
                "bc02",
                "000a.bc0",
                "bc:0",
                "02:00:00:0a:bc:0"
            })
    void aStationIsFoundInAnySpelling(String text) {
        Network net = new Network();
        SimPort edge = net.edge(1);
        net.converge();
        List.of(WANTED, MacAddress.valueOf("02:00:00:0a:bc:20"))
                .forEach(mac -> net.speak(edge, mac, 1));
        net.converge();

        assertThat(net.views().stations(ImmutableQuery.builder().build()).total()).isEqualTo(2);
        assertThat(net.views().stations(ImmutableQuery.builder().mac(text).build()).items())
                .map(StationView::mac)
                .containsExactly(WANTED);
    }
}
