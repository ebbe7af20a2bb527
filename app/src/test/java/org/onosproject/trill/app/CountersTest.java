package org.onosproject.trill.app;

import static java.util.Comparator.comparingInt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.trill.api.view.CounterSummary;
import org.onosproject.trill.api.view.DropView;
import org.onosproject.trill.api.view.Histogram;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.PortCounters;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantCounters;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.sim.Simulation;

/** The counters of three whole nodes, whose leader and master change. */
class CountersTest {
    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeNode asked = cluster.nodes.get(2);
    private FakeNode master = cluster.nodes.get(1);

    @BeforeEach
    void start() {
        asked.addTenant("red", 10);
        cluster.elect(cluster.nodes.get(0));
        cluster.connect(master);
        cluster.converge(asked);
    }

    /** Has the switch take frames at a port's gates, and gives the rule that counts them. */
    private FlowRule receive(int port, int vlan, long frames) {
        VlanId tag = vlan == 0 ? VlanId.NONE : VlanId.vlanId((short) vlan);
        FlowRule rule =
                cluster.device.rules.values().stream()
                        .filter(each -> each.table().equals(IndexTableId.of(1)))
                        .filter(
                                each ->
                                        matches(each, port, tag)
                                                || (vlan != 0 && matches(each, port, VlanId.ANY)))
                        .max(comparingInt(FlowRule::priority))
                        .orElseThrow();
        cluster.device.frames.merge(rule, frames, Long::sum);
        return rule;
    }

    private static boolean matches(FlowRule rule, int port, VlanId tag) {
        return rule.selector()
                .criteria()
                .equals(
                        Set.of(
                                Criteria.matchInPort(PortNumber.portNumber(port)),
                                Criteria.matchVlanId(tag)));
    }

    private void sample(FlowRule rule, int vlan) {
        byte[] frame = ByteBuffer.allocate(64).putInt(12, 0x8100 << 16 | vlan).array();
        master.southbound.packetIn(FakeSwitch.PORT, frame, rule.id().value());
    }

    private TenantCounters red() {
        return asked.trill
                .tenantCounters(ImmutableQuery.builder().tenant("red").build())
                .items()
                .get(0);
    }

    @Test
    void aTenantsCountGoesOnUnderANewMasterAndANewLeader() {
        receive(1, 10, 100);
        time.run(10_000);
        assertThat(red().in().frames()).isEqualTo(100);

        receive(1, 10, 20);
        master.threads.pause();
        master = asked;
        cluster.connect(master);
        cluster.elect(asked);
        cluster.converge(asked);
        receive(1, 10, 3);
        time.run(10_000);
        assertThat(red().in().frames()).isEqualTo(123);
    }

    @Test
    void aGuestInTheWrongVlanIsNamedAtItsPortAndInItsTenant() {
        sample(receive(1, 11, 40), 11);
        receive(1, 0, 5);
        time.run(10_000);
        assertThat(red().drops())
                .extracting(
                        DropView::reason, DropView::expected, DropView::frames, DropView::message)
                .containsExactly(
                        tuple(
                                "vlan-not-enabled",
                                false,
                                40L,
                                "port eth1 gets VLAN 11, which is not enabled"),
                        tuple(
                                "untagged-not-enabled",
                                false,
                                5L,
                                "port eth1 gets untagged frames, and has no untagged VLAN"));
        assertThat(asked.trill.portCounters(Query.all(), true).items())
                .extracting(PortCounters::portName)
                .containsExactly("eth1");
        assertThat(asked.trill.portCounters(Query.all(), false).total()).isEqualTo(2);
        assertThat(asked.trill.stations(Query.all()).items()).isEmpty();
        assertThat(asked.trill.counterSummary(10).drops())
                .isEqualTo(Map.of("vlan-not-enabled", 40L, "untagged-not-enabled", 5L));
    }

    @Test
    void aWrongVlanOnASharedPortIsNoTenantsDrop() {
        asked.addTenant("blue", 20);
        cluster.converge(asked);
        sample(receive(1, 11, 40), 11);
        receive(1, 20, 9);
        time.run(10_000);
        assertThat(asked.trill.tenantCounters(Query.all()).items())
                .extracting(
                        TenantCounters::name, tenant -> tenant.in().frames(), TenantCounters::drops)
                .containsExactly(tuple("blue", 9L, List.of()), tuple("red", 0L, List.of()));
        assertThat(asked.trill.portCounters(Query.all(), true).items()).hasSize(1);
    }

    @Test
    void theTimeToConfirmIsTheSwitchsOwn() {
        Histogram before = asked.trill.counterSummary(0).timeToConfirm();
        cluster.device.millisPerRule = 300;
        asked.addTenant("blue", 20);
        cluster.converge(asked);
        CounterSummary after = asked.trill.counterSummary(0);
        assertThat(after.timeToConfirm().count()).isGreaterThan(before.count());
        assertThat(after.timeToConfirm().millis() - before.millis()).isGreaterThan(600);
        assertThat(after.timeToConfirm().buckets())
                .containsEntry(60_000L, after.timeToConfirm().count());
        assertThat(after.timeToRepair().count()).isZero();
    }
}
