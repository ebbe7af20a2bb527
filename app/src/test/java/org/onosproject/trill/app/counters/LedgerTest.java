package org.onosproject.trill.app.counters;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DefaultAnnotations;
import org.onosproject.net.DefaultPort;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.net.device.DefaultPortStatistics;
import org.onosproject.net.device.PortStatistics;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.view.Count;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.api.view.DropView;
import org.onosproject.trill.api.view.ImmutableCount;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortCounters;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantCounters;
import org.onosproject.trill.app.cluster.CounterReport;
import org.onosproject.trill.app.cluster.ImmutableCounterReport;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.ImmutableNamedPort;
import org.onosproject.trill.core.campus.ImmutableRefusal;
import org.onosproject.trill.core.campus.NamedPort;
import org.onosproject.trill.core.plan.ImmutableReading;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.core.plan.Tally;

/** How readings become totals, whatever happens to the rules, the masters and the messages. */
class LedgerTest {
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");
    private static final PortNumber NUMBER = PortNumber.portNumber(1);
    private static final ConnectPoint PORT = new ConnectPoint(DEVICE, NUMBER);
    private static final List<NamedPort> PORTS = List.of(ImmutableNamedPort.of(PORT, "vnet3"));
    private static final Label RED = Label.fine(100, 7);
    private static final Tally GATE = Tally.in(NUMBER, 10, RED);
    private static final Tally TAGGED = Tally.refused(NUMBER, Tally.SAMPLED_VLAN);

    private long now = 1_000_000;
    private long mastership = 5;
    private Catalog catalog = Catalog.empty().put(tenant("red", RED, 10));
    private final Ledger ledger = new Ledger(() -> catalog, () -> now);

    private static Tenant tenant(String name, Label label, int vlan) {
        return ImmutableTenant.builder()
                .name(name)
                .label(label)
                .addEndpoints(TenantEndpoint.tagged(PORT, vlan))
                .build();
    }

    private static ImmutableReading reading(long key, Tally tally, long frames) {
        return ImmutableReading.builder()
                .key(key)
                .tally(tally)
                .frames(frames)
                .bytes(100 * frames)
                .interval(5000)
                .build();
    }

    private ImmutableCounterReport.Builder report(Reading... readings) {
        return ImmutableCounterReport.builder()
                .device(DEVICE)
                .source(CounterReport.Source.RULES)
                .mastership(mastership)
                .complete(false)
                .addReadings(readings);
    }

    /** Five seconds later. The leader then says that no VLAN is enabled. */
    private List<Drops> take(ImmutableCounterReport.Builder report) {
        now += 5000;
        List<Drops> drops = ledger.take(report.build(), now);
        explain();
        return drops;
    }

    private void explain() {
        ledger.explained(
                Maps.toMap(
                        ledger.losses.first(Integer.MAX_VALUE),
                        at ->
                                ImmutableRefusal.builder()
                                        .reason(
                                                at.vlan() < 0
                                                        ? DropReason.NO_GATE
                                                        : DropReason.VLAN_NOT_ENABLED)
                                        .vlan(Math.max(0, at.vlan()))
                                        .build()));
    }

    private void start() {
        take(report().complete(true));
    }

    private void refuse(long total, IntStream vlans) {
        take(
                report(reading(9, TAGGED, total).withFrameRate(10))
                        .samples(
                                vlans.mapToObj(vlan -> Endpoint.of(PORT, vlan))
                                        .collect(toImmutableList())));
    }

    private TenantCounters tenant() {
        return new CounterViews(ledger).tenants(catalog, PORTS, Query.all()).items().get(0);
    }

    private PortCounters port() {
        return new CounterViews(ledger).ports(PORTS, Query.all(), false).items().get(0);
    }

    @Test
    void aFrameCountsOnceThroughRepeatsALostReportAndAChangeOfMaster() {
        start();
        take(report(reading(1, GATE, 10)));
        take(report(reading(1, GATE, 10)).complete(true));
        mastership++;
        take(report(reading(1, GATE, 30)).complete(true));
        take(report(reading(1, GATE, 20)).mastership(mastership - 1));
        assertThat(tenant().in())
                .extracting(Count::frames, Count::bytes)
                .containsExactly(30L, 3000L);
    }

    @Test
    void theTotalGoesOnWhenARuleIsRemovedOrItsSwitchRestarts() {
        start();
        take(report(reading(1, GATE, 10)));
        take(report(reading(1, GATE, 12).withLast(true), reading(1, GATE, 50)));
        assertThat(tenant().in().frames()).isEqualTo(62);
        take(report(reading(1, GATE, 3)));
        assertThat(tenant().in().frames()).isEqualTo(65);
        take(report().complete(true));
        take(report(reading(1, GATE, 100)));
        assertThat(tenant().in().frames()).isEqualTo(165);
    }

    @Test
    void whatWasCountedBeforeTheNodeStartedIsLeftOut() {
        take(report(reading(9, TAGGED, 400)));
        take(report(reading(9, TAGGED, 500), reading(1, GATE, 7).withAge(2000)).complete(true));
        assertThat(port().drops()).isEmpty();
        assertThat(tenant().in().frames()).isEqualTo(7);
    }

    @Test
    void aSendersOwnFloodsNeverShowAndAChangedRuleWeighsOnlyLaterFrames() {
        start();
        take(report(reading(2, Tally.out(RED, -1), 10)));
        assertThat(tenant().out().frames()).isZero();
        take(report(reading(3, Tally.out(RED, 3), 10)));
        assertThat(tenant().out().frames()).isEqualTo(20);
        take(report(reading(3, Tally.out(RED, 5), 11)));
        assertThat(tenant().out())
                .extracting(Count::frames, Count::bytes)
                .containsExactly(25L, 2500L);
    }

    @Test
    void aRateEndsWithTheTrafficAndAlsoWhenNoMoreIsHeard() {
        start();
        take(report(reading(1, GATE, 50).withFrameRate(10).withByteRate(1000)));
        assertThat(tenant().in()).isEqualTo(ImmutableCount.of(50, 5000, 10, 1000));
        take(report(reading(1, GATE, 50)));
        assertThat(tenant().in()).isEqualTo(ImmutableCount.of(50, 5000, 0, 0));
        take(report(reading(1, GATE, 100).withFrameRate(10)));
        refuse(50, IntStream.of(11));
        assertThat(List.of(tenant().in().frameRate(), port().drops().get(0).frameRate()))
                .containsOnly(10.0);
        now += 21_000;
        assertThat(List.of(tenant().in().frameRate(), port().drops().get(0).frameRate()))
                .containsOnly(0.0);
        assertThat(port().drops().get(0).secondsAgo()).isEqualTo(21);
    }

    @Test
    void aLabelThatPassesToAnotherTenantStartsFromNothing() {
        start();
        take(report(reading(1, GATE, 10)));
        catalog = Catalog.empty().put(tenant("blue", RED, 10));
        assertThat(tenant().in().frames()).isZero();
        take(report(reading(1, GATE, 13)));
        assertThat(tenant().in().frames()).isEqualTo(3);
    }

    @Test
    void samplesShareTheExactCountAmongVlans() {
        start();
        refuse(2, IntStream.of(11, 11, 12));
        refuse(3, IntStream.empty());
        refuse(103, IntStream.of(13, 14, 14, 14));
        assertThat(port().drops())
                .extracting(DropView::vlan, DropView::frames)
                .containsExactly(tuple(11, 2L), tuple(12, 1L), tuple(13, 25L), tuple(14, 75L));
        assertThat(port().drops().get(0).message())
                .isEqualTo("port vnet3 gets VLAN 11, which is not enabled");
    }

    @Test
    void withoutSamplesTheFramesAreStillCounted() {
        start();
        refuse(7, IntStream.empty());
        assertThat(port().drops())
                .extracting(DropView::reason, DropView::vlan, DropView::frames)
                .containsExactly(tuple("no-gate", null, 7L));
    }

    @Test
    void everyVlanInTurnTakesFewRowsAndLosesNoFrame() {
        start();
        for (int round = 1; round <= 409; round++) {
            refuse(round * 1_000_003L, IntStream.range(10 * round - 9, 10 * round + 1));
        }
        assertThat(port().drops()).hasSize(DropTable.MAX_VLANS + 1);
        assertThat(port().drops().stream().mapToLong(DropView::frames).sum())
                .isEqualTo(409 * 1_000_003L);
        now += 60_000;
        refuse(409 * 1_000_003L + 1, IntStream.of(11));
        assertThat(port().drops())
                .extracting(DropView::vlan, DropView::frames)
                .contains(tuple(11, 1L));
    }

    @Test
    void aMetersDropsAlsoGoToTheStatusAndAMeterThatIsMadeAgainStartsFromNothing() {
        ImmutableReading meter =
                reading(4, Tally.dropped(NUMBER, 10, DropReason.STORM_BROADCAST), 500);
        List<Drops> drops = new ArrayList<>();
        for (Reading each :
                List.of(
                        meter.withAge(60_000),
                        meter.withAge(65_000).withFrames(503),
                        meter.withAge(2000).withFrames(600))) {
            drops.addAll(take(report(each).source(CounterReport.Source.METERS).complete(true)));
        }
        assertThat(drops)
                .extracting(Drops::counter, Drops::vlan, Drops::frames)
                .containsExactly(
                        tuple("broadcast_metered", 10, 3L), tuple("broadcast_metered", 10, 600L));
        assertThat(port().drops())
                .extracting(DropView::reason, DropView::frames)
                .containsExactly(tuple("storm-broadcast", 603L));
    }

    private void pollPort(String name, long received, long errors) {
        now += 5000;
        PortStatistics statistics =
                DefaultPortStatistics.builder()
                        .setDeviceId(DEVICE)
                        .setPort(NUMBER)
                        .setPacketsReceived(received)
                        .setBytesReceived(100 * received)
                        .setPacketsRxErrors(errors)
                        .setPacketsTxErrors(-1)
                        .build();
        Port described =
                new DefaultPort(
                        null,
                        NUMBER,
                        true,
                        Port.Type.COPPER,
                        10_000,
                        DefaultAnnotations.builder().set(AnnotationKeys.PORT_NAME, name).build());
        ledger.take(DEVICE, List.of(statistics), List.of(described), now);
        explain();
    }

    @Test
    void aPortCountsOnThroughAResetButNotAsAnotherInterface() {
        assertThat(port().in()).isNull();
        pollPort("vnet3", 1000, 40);
        assertThat(port().in()).isEqualTo(ImmutableCount.of(1000, 100_000, 0, 0));
        assertThat(port().speed()).isEqualTo(10_000_000_000L);
        pollPort("vnet3", 50, 42);
        assertThat(port().in()).isEqualTo(ImmutableCount.of(1050, 105_000, 10, 1000));
        assertThat(port().drops())
                .extracting(DropView::reason, DropView::frames)
                .containsExactly(tuple("receive-error", 2L));
        long since = port().since();
        pollPort("vnet4", 60, 42);
        assertThat(port().in().frames()).isEqualTo(60);
        assertThat(port().drops()).isEmpty();
        assertThat(port().since()).isGreaterThan(since);
    }

    @Test
    void aSummaryKeepsTheBusiestTenantsAndSaysHowManyThereAre() {
        start();
        for (int vlan = 11; vlan < 30; vlan++) {
            catalog = catalog.put(tenant("t" + vlan, Label.fine(200, vlan), vlan));
            take(report(reading(vlan, Tally.in(NUMBER, vlan, Label.fine(200, vlan)), vlan)));
        }
        Page<TenantCounters> tenants =
                new CounterViews(ledger).summary(catalog, PORTS, List.of(), 3).tenants();
        assertThat(tenants.items())
                .extracting(TenantCounters::name)
                .containsExactly("t29", "t28", "t27");
        assertThat(tenants.total()).isEqualTo(20);
    }
}
