package org.onosproject.trill.app.northbound.shell;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.BaseEncoding;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.FloodReceipt;
import org.onosproject.trill.api.view.FloodView;
import org.onosproject.trill.api.view.HopView;
import org.onosproject.trill.api.view.ImmutableCapturedFrame;
import org.onosproject.trill.api.view.ImmutableCount;
import org.onosproject.trill.api.view.ImmutableDeviation;
import org.onosproject.trill.api.view.ImmutableFloodReceipt;
import org.onosproject.trill.api.view.ImmutableFloodView;
import org.onosproject.trill.api.view.ImmutableHopView;
import org.onosproject.trill.api.view.ImmutablePingPath;
import org.onosproject.trill.api.view.ImmutablePingView;
import org.onosproject.trill.api.view.ImmutablePortCounters;
import org.onosproject.trill.api.view.ImmutableVerifyView;
import org.onosproject.trill.api.view.PingPath;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.VerifyView;

/** What a sound campus in the lab never shows: loops, stray frames, and counts that are absent. */
class DiagnosticTextTest {
    private static final Names NAMES =
            new Names(
                    Map.of(
                            "of:0000000000000001",
                            "a",
                            "of:0000000000000002",
                            "b",
                            "of:0000000000000003",
                            "c"));

    private static ConnectPoint port(String text) {
        return Values.port("of:" + text);
    }

    private static HopView hop(String port, String peer, int copies) {
        return ImmutableHopView.builder().port(port(port)).peer(port(peer)).copies(copies).build();
    }

    private static FloodReceipt receipt(String port, int expected, int copies) {
        return ImmutableFloodReceipt.builder()
                .port(port(port))
                .vlan(10)
                .expected(expected)
                .copies(copies)
                .build();
    }

    private static Deviation at(HopView hop, String message) {
        return ImmutableDeviation.builder()
                .device(hop.port().deviceId())
                .port(hop.port())
                .peer(hop.peer())
                .message(message)
                .build();
    }

    @Test
    void aPingThatLeavesThePlanAndIsLostSaysWhere() {
        HopView stray = hop("1/2", "3/1", 3);
        PingPath path =
                ImmutablePingPath.builder()
                        .origin(stray.port().deviceId())
                        .hops(List.of(stray))
                        .sent(3)
                        .answered(0)
                        .build();
        PingView ping =
                ImmutablePingView.builder()
                        .ok(false)
                        .summary("")
                        .size(80)
                        .sent(3)
                        .answered(0)
                        .paths(List.of(path))
                        .planned(List.of(hop("1/1", "2/1", 1)))
                        .differences(List.of(at(stray, "a/2 to c/1: of:0000000000000003 got them")))
                        .build();

        assertThat(new OamText(NAMES).of(ping))
                .containsExactly(
                        "Path 1 from a: 0 of 3 answered",
                        "  1  a/2 > c/1  3 frames  <- not in the plan",
                        "  *  last seen at c",
                        "The plan, with every equal-cost choice:",
                        "  a/1 > b/1  no frame seen",
                        "Difference at a/2 to c/1: c got them");
    }

    @Test
    void aFloodThatLoopsShowsEachHopOnce() {
        HopView back = hop("2/2", "1/2", 1);
        FloodView flood =
                ImmutableFloodView.builder()
                        .port(port("1/3"))
                        .vlan(10)
                        .hops(List.of(back, hop("1/1", "2/1", 2), hop("3/1", "2/7", 1)))
                        .endpoints(
                                List.of(
                                        receipt("2/3", 1, 2),
                                        receipt("3/3", 1, 0),
                                        receipt("1/3", 0, 1)))
                        .build();
        VerifyView tree =
                ImmutableVerifyView.builder()
                        .ok(false)
                        .summary("")
                        .label(Label.parse("1.1"))
                        .size(80)
                        .floods(List.of(flood))
                        .differences(List.of(at(back, "b/2: a loop")))
                        .build();

        assertThat(new OamText(NAMES).of(tree, false))
                .containsExactly(
                        "Flood from a/3, VLAN 10: 0 of 2 endpoints got it once, and 1 got it in error",
                        "  a/1 > b/1    2 frames",
                        "    b/2 > a/2  1 frame   <- differs",
                        "  c/1 > b/7    1 frame",
                        "  endpoint  vlan  expected  copies",
                        "  b/3         10         1       2  <- duplicated",
                        "  c/3         10         1       0  <- missing",
                        "  a/3         10         0       1  <- not expected",
                        "Difference at b/2: a loop");
    }

    @Test
    void whatIsNotCountedIsNoZero() {
        CounterText text = new CounterText(NAMES);
        text.add(
                ImmutablePortCounters.builder()
                        .port(port("1/3"))
                        .speed(1_000_000_000L)
                        .in(ImmutableCount.of(1_234_567, 999_600, 0.126, 12_500_000))
                        .build());

        assertThat(text.lines())
                .containsExactly(
                        "port          frames  bytes  frames/s  bit/s   load  dropped",
                        "a/3   in   1,234,567     1M      0.13   100M  10.0%        0",
                        "      out          -      -         -      -      -");
    }

    @Test
    void aFrameThatEndsEarlyIsShownAsFarAsItGoes() {
        byte[] tagged = BaseEncoding.base16().decode("FFFFFFFFFFFF0200000000018100A00A8100");

        assertThat(FrameText.of(ImmutableCapturedFrame.of(0, tagged)))
                .endsWith("02:00:00:00:00:01 > FF:FF:FF:FF:FF:FF  VLAN 10  0x8100  18 bytes");
        assertThat(FrameText.of(ImmutableCapturedFrame.of(0, new byte[13])))
                .isEqualTo("1970-01-01T00:00:00Z  13 bytes");
    }
}
