package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.api.view.DropView;
import org.onosproject.trill.api.view.ImmutableCount;
import org.onosproject.trill.api.view.ImmutableCounterSummary;
import org.onosproject.trill.api.view.ImmutableDropView;
import org.onosproject.trill.api.view.ImmutableHistogram;
import org.onosproject.trill.api.view.ImmutablePortCounters;
import org.onosproject.trill.api.view.ImmutableTenantCounters;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortCounters;

class CounterMetricsTest {
    private static final ConnectPoint PORT = Values.port("of:a/1");

    private final ImmutableCounterSummary.Builder summary = ImmutableCounterSummary.builder();

    private List<String> samples(String prefix) {
        MetricsText text = new MetricsText();
        CounterMetrics.write(summary.build(), text);
        return text.toString()
                .lines()
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.replace('"', '\''))
                .collect(toImmutableList());
    }

    private static DropView wrongVlan(int vlan, long frames) {
        return ImmutableDropView.builder()
                .reason("vlan-not-enabled")
                .expected(false)
                .port(PORT)
                .vlan(vlan)
                .frames(frames)
                .frameRate(0)
                .secondsAgo(0)
                .message("")
                .build();
    }

    @Test
    void vlansShareASeriesAndWhatIsNotCountedHasNone() {
        PortCounters port =
                ImmutablePortCounters.builder()
                        .port(PORT)
                        .portName("vnet3")
                        .in(ImmutableCount.of(7, 700, 1, 100))
                        .addDrops(wrongVlan(11, 2), wrongVlan(12, 3))
                        .build();
        String labels = "{port='" + TrillJson.text(PORT) + "',name='vnet3',";
        summary.ports(new Page<>(List.of(port), 1));
        assertThat(samples("trill_port_"))
                .containsExactly(
                        "trill_port_frames_total" + labels + "direction='in'} 7",
                        "trill_port_bytes_total" + labels + "direction='in'} 700",
                        "trill_port_drops_total" + labels + "reason='vlan-not-enabled'} 5");
    }

    @Test
    void whatIsLeftOutIsCounted() {
        summary.tenants(
                new Page<>(
                        List.of(ImmutableTenantCounters.builder().name("red").build()), 100_000));
        assertThat(samples("trill_counters_omitted"))
                .containsExactly(
                        "trill_counters_omitted{kind='port'} 0",
                        "trill_counters_omitted{kind='trunk'} 0",
                        "trill_counters_omitted{kind='tenant'} 99999");
    }

    @Test
    void aHistogramIsInSecondsAndEndsWithAllTimes() {
        summary.timeToRepair(
                ImmutableHistogram.builder()
                        .putBuckets(25L, 1L)
                        .putBuckets(1000L, 2L)
                        .count(3)
                        .millis(4520)
                        .build());
        assertThat(samples("trill_repair_seconds"))
                .containsExactly(
                        "trill_repair_seconds_bucket{le='0.025'} 1",
                        "trill_repair_seconds_bucket{le='1.0'} 2",
                        "trill_repair_seconds_bucket{le='+Inf'} 3",
                        "trill_repair_seconds_sum 4.52",
                        "trill_repair_seconds_count 3");
    }

    @Test
    void theManualGivesEachReasonAndWhetherItIsExpected() throws IOException {
        String manual = Files.readString(Path.of("../docs/counters.md"));
        assertThat(DropReason.values())
                .allMatch(
                        reason ->
                                manual.contains(
                                        "| `"
                                                + reason.code()
                                                + "` | "
                                                + (reason.isExpected() ? "Yes" : "No")
                                                + " |"));
    }
}
