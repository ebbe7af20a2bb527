package org.onosproject.trill.core.link.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.onosproject.net.PortNumber;

class PortIdsTest {
    @Test
    void everyIdCanBeUsedOnceAndAgainAfterItsRelease() {
        PortIds ids = new PortIds();
        Set<Integer> given = new HashSet<>();
        for (long step = 1; step <= PortIds.MAX + 1; step++) {
            PortNumber number = PortNumber.portNumber(step * 0xFFFF);
            given.add(ids.take(number, PortIds.preferred(number)));
        }
        assertThat(given).hasSize(PortIds.MAX + 1);
        assertThat(Collections.min(given)).isZero();
        assertThat(Collections.max(given)).isEqualTo(PortIds.MAX);

        ids.release(7);
        assertThat(ids.take(PortNumber.LOCAL, PortIds.preferred(PortNumber.LOCAL))).isEqualTo(7);
    }
}
