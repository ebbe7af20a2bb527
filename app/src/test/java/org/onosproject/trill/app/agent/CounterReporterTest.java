package org.onosproject.trill.app.agent;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.app.cluster.CounterReport;
import org.onosproject.trill.app.compat.ImmutableMeterReading;
import org.onosproject.trill.app.compat.MeterReading;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.store.MeterIds;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.dataplane.openflow.OpenFlowPipeline;

class CounterReporterTest {
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");

    private final MeterIds ids = new FakeStorage().open().meters();
    private final List<CounterReport> reports = new ArrayList<>();
    private final CounterReporter reporter = new CounterReporter(DEVICE, 1, ids, reports::add);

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

    @Test
    void eachLimitOfAPortHasItsReasonAndTheMeterOfSamplesHasNone() {
        reporter.metersRead(
                IntStream.rangeClosed(1, 9)
                        .<MeterReading>mapToObj(id -> ImmutableMeterReading.of(id, 0, 10L * id))
                        .collect(toImmutableList()),
                1000);
        assertThat(reports.get(0).readings())
                .allMatch(each -> PortNumber.LOCAL.equals(each.tally().port()))
                .extracting(each -> each.tally().reason(), Reading::frames)
                .containsExactly(
                        tuple(DropReason.CONTROL_LIMIT, 10L),
                        tuple(DropReason.LEARNING_LIMIT, 20L),
                        tuple(DropReason.SLOW_PATH_LIMIT, 30L));
    }

    @Test
    void aPollThatALaterOneHasOvertakenIsNotReported() {
        reporter.metersRead(List.of(ImmutableMeterReading.of(1, 0, 5)), 1000);
        reporter.metersRead(List.of(ImmutableMeterReading.of(1, 0, 25)), 11_000);
        reporter.metersRead(List.of(ImmutableMeterReading.of(1, 0, 9)), 6000);
        assertThat(reports)
                .map(report -> report.readings().get(0))
                .extracting(Reading::frames, Reading::frameRate)
                .containsExactly(tuple(5L, 0.0), tuple(25L, 2.0));
    }
}
