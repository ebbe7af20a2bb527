package org.onosproject.trill.app.agent.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;

class UnsupportedVersionTest {
    @Test
    void aBridgeThatOnosHasNeverListedIsFoundByItsDatapathId() {
        DeviceId device = DeviceId.deviceId("of:00000023a8000001");

        assertThat(
                        UnsupportedVersion.problem(
                                        device, UnsupportedVersion.OPENFLOW_15, List.of())
                                .message())
                .contains(
                        "OpenFlow 1.5",
                        "datapath_id=00000023a8000001",
                        "set bridge NAME protocols=OpenFlow13");
    }
}
