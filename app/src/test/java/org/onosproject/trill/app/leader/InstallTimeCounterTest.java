package org.onosproject.trill.app.leader;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;

class InstallTimeCounterTest {
    private static final DeviceId ONE = DeviceId.deviceId("of:1");
    private static final DeviceId TWO = DeviceId.deviceId("of:2");

    @Test
    void itRunsFromTheFirstUpdateUntilTheLastSwitchHoldsItsPlan() {
        InstallTimeCounter clock = new InstallTimeCounter();
        clock.sent(ONE, 100);
        clock.sent(TWO, 110);
        clock.settled(ONE, 120);
        assertThat(clock.millis(130)).isEqualTo(30);

        clock.settled(TWO, 150);
        clock.settled(TWO, 900);
        assertThat(clock.millis(1000)).isEqualTo(50);

        clock.sent(ONE, 1000);
        clock.settled(ONE, 1007);
        assertThat(clock.millis(2000)).isEqualTo(57);
    }
}
