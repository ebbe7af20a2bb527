package org.onosproject.trill.app.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.app.compat.ImmutableMeterReading;
import org.onosproject.trill.app.compat.MeterReading;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.store.MeterIds;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.dataplane.openflow.OpenFlowPipeline;

class MeterDropsTest {
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");
    private static final long SINCE = 100_000;

    private final MeterIds ids = new FakeStorage().open().meters();
    private final MeterDrops drops = new MeterDrops(DEVICE, ids, SINCE);

    @BeforeEach
    void nameTheMetersAsThePipelineDoes() {
        Map<String, Long> names = new HashMap<>(Map.of("orphan/9", 9L));
        new OpenFlowPipeline()
                .policers(
                        ImmutablePortPlan.builder()
                                .port(PortNumber.LOCAL)
                                .mac(MacAddress.valueOf(2))
                                .outerVlan(1)
                                .stations(true)
                                .build())
                .forEach(policer -> names.put(policer.name(), (long) names.size()));
        ids.write(DEVICE, names);
    }

    private long read(long age, long dropped, long after) {
        return drops
                .read(List.of(ImmutableMeterReading.of(1, age, dropped)), SINCE + after)
                .stream()
                .mapToLong(Drops::frames)
                .sum();
    }

    @Test
    void eachMeterOfAPortHasItsCounterAndOtherMetersHaveNone() {
        List<MeterReading> readings =
                List.of(
                        ImmutableMeterReading.of(1, 0, 10),
                        ImmutableMeterReading.of(2, 0, 20),
                        ImmutableMeterReading.of(3, 0, 30),
                        ImmutableMeterReading.of(8, 0, 80),
                        ImmutableMeterReading.of(9, 0, 90));

        assertThat(drops.read(readings, SINCE))
                .allMatch(each -> each.port().equals(new ConnectPoint(DEVICE, PortNumber.LOCAL)))
                .extracting(Drops::counter, Drops::frames)
                .containsExactlyInAnyOrder(
                        tuple("control_metered", 10L),
                        tuple("learning_metered", 20L),
                        tuple("slow_path_metered", 30L));
    }

    @Test
    void aDropIsCountedOnce() {
        assertThat(List.of(read(5000, 7, 6000), read(15_000, 7, 16_000), read(25_000, 9, 26_000)))
                .containsExactly(7L, 0L, 2L);
    }

    @Test
    void whatWasDroppedUnderAFormerMasterIsNotCountedAgain() {
        assertThat(List.of(read(60_000, 500, 1000), read(70_000, 503, 11_000)))
                .containsExactly(0L, 3L);
    }

    @Test
    void aMeterThatWasMadeAgainStartsFromNothing() {
        read(60_000, 500, 1000);

        assertThat(read(2000, 600, 11_000)).isEqualTo(600);
    }
}
