package org.onosproject.trill.core.fdb;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.sim.Network;

class LostAppointmentsTest {
    private static final DeviceId SWITCH = Network.device(1);

    private final LostAppointments lost = new LostAppointments();

    @Test
    void churnDropsOnlyTheOldestCountsOfLabelsThatAreNoLongerServed() {
        Label served = Label.vlan(10);
        lost.appointed(SWITCH, served);
        lost.lost(SWITCH, served);
        lost.appointed(SWITCH, served);
        for (int number = 0; number <= LostAppointments.UNSERVED; number++) {
            lost.appointed(SWITCH, Label.fine(number));
            lost.lost(SWITCH, Label.fine(number));
        }

        assertThat(lost.count(SWITCH, served)).isOne();
        assertThat(lost.count(SWITCH, Label.fine(0))).isZero();
        assertThat(lost.count(SWITCH, Label.fine(1))).isOne();
        assertThat(lost.count(Network.device(2), served)).isZero();
    }
}
