package org.onosproject.trill.app.agent.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.google.common.reflect.Reflection;
import org.junit.jupiter.api.Test;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.net.DeviceId;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.trill.app.agent.SwitchDriver;
import org.onosproject.trill.app.compat.FlowPollSchedule;
import org.onosproject.trill.app.sim.Fakes;

class OpenFlowChannelsTest {
    @Test
    void aSwitchThatHasLeftIsNotTakenForOneWithNoPorts() {
        DeviceId present = DeviceId.deviceId("of:0000000000000001");
        DeviceId gone = DeviceId.deviceId("of:0000000000000002");
        OpenFlowSwitch connection =
                Reflection.newProxy(OpenFlowSwitch.class, (proxy, method, arguments) -> true);
        OpenFlowController controller =
                Reflection.newProxy(
                        OpenFlowController.class,
                        (proxy, method, arguments) ->
                                new Dpid(1).equals(arguments[0]) ? connection : null);
        OpenFlowChannels channels =
                new OpenFlowChannels(
                        Reflection.newProxy(
                                ServiceDirectory.class, (proxy, method, arguments) -> controller),
                        Fakes.unused(SwitchDriver.Listener.class),
                        new FlowPollSchedule(() -> 1, () -> 1));
        channels.attach();

        assertThat(channels.isConnected(present)).isTrue();
        assertThat(channels.isConnected(gone)).isFalse();
        assertThatIllegalStateException().isThrownBy(() -> channels.ports(gone));
    }
}
