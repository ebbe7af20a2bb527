package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.onosproject.mastership.MastershipService;
import org.onosproject.net.DeviceId;

class OfflineWatchdogTest {
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");

    private final List<String> calls = new ArrayList<>();
    private final OfflineWatchdog switches =
            new OfflineWatchdog(
                    Reflection.newProxy(
                            MastershipService.class,
                            (proxy, method, arguments) -> {
                                calls.add(method.getName());
                                return null;
                            }),
                    Runnable::run);

    @Test
    void theMasterStepsDownAndStandsAgain() {
        switches.check(DEVICE, true, 0);
        switches.check(DEVICE, true, 1999);
        assertThat(calls).isEmpty();

        switches.check(DEVICE, true, 2000);
        assertThat(calls).containsExactly("relinquishMastershipSync", "requestRoleForSync");
    }

    @Test
    void momentsOfflineDoNotAddUp() {
        switches.check(DEVICE, true, 0);
        switches.check(DEVICE, false, 1000);
        switches.check(DEVICE, true, 60_000);

        assertThat(calls).isEmpty();
    }

    @Test
    void anElectionThatDoesNotHelpIsRepeatedSlowly() {
        switches.check(DEVICE, true, 0);
        switches.check(DEVICE, true, 2000);
        calls.clear();
        switches.check(DEVICE, true, 16_999);
        assertThat(calls).isEmpty();

        switches.check(DEVICE, true, 17_000);
        assertThat(calls).hasSize(2);
    }
}
