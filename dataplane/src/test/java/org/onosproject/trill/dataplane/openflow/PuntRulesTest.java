package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.spi.Policer;

/** Which frames reach the controller from a port, and through which meter. */
class PuntRulesTest {
    private static final ConnectPoint SHARED = port(0, 1);
    private static final MacAddress STATION = MacAddress.valueOf("02:00:00:00:00:01");
    private static final int OPEN_VSWITCH_QUEUE = 1024;

    private final SimulatedCampus campus = new SimulatedCampus();

    @BeforeEach
    void build() {
        campus.addSwitch(1, false);
        campus.attach(SHARED, 10, true, Label.vlan(10));
        campus.attach(SHARED, 30, false, Label.vlan(30));
        campus.changePort(
                SHARED, plan -> plan.withMeteredVlans(List.of(10, 20)).withUntaggedVlan(10));
        campus.install();
    }

    private List<String> meters(Packet frame, Punt.Reason reason) {
        campus.at(0).passedBy.clear();
        assertThat(campus.send(SHARED, frame).punts)
                .containsExactly(ImmutablePunt.of(SHARED, reason, frame.bytes()));
        return campus.at(0).passedBy;
    }

    private static Packet hello() {
        return Packet.of(ControlFrames.ALL_IS_IS_RBRIDGES, STATION, ControlFrames.IS_IS_ETHERTYPE);
    }

    @Test
    void aControlFrameUsesTheMeterOfItsFirstTag() {
        assertThat(meters(hello(), Punt.Reason.HANDLE)).containsExactly("control/1/10");
        assertThat(meters(hello().tag(7, 0), Punt.Reason.HANDLE)).containsExactly("control/1/10");
        assertThat(meters(hello().tag(0, 10).tag(0, 20), Punt.Reason.HANDLE))
                .containsExactly("control/1/10");
        assertThat(meters(hello().tag(0, 20), Punt.Reason.HANDLE)).containsExactly("control/1/20");
        assertThat(meters(hello().tag(0, 30), Punt.Reason.HANDLE)).containsExactly("control/1");
    }

    @Test
    void isIsToThePortsOwnAddressIsAControlFrameAndToAnotherPortsIsDropped() {
        MacAddress own = SimulatedCampus.mac(SHARED);
        Packet probe = new Packet(own, STATION, ControlFrames.IS_IS_ETHERTYPE, new byte[1500]);

        assertThat(campus.send(SHARED, probe).deliveries).isEmpty();
        assertThat(meters(probe, Punt.Reason.HANDLE)).containsExactly("control/1/10");
        assertThat(meters(probe.tag(7, 30), Punt.Reason.HANDLE)).containsExactly("control/1");

        campus.attach(SimulatedCampus.port(0, 9), 30, false, Label.vlan(30));
        campus.install();
        assertThat(campus.at(0).receive(SimulatedCampus.port(0, 9).port(), probe)).isEmpty();
    }

    @Test
    void theLoopGuardsProbeIsAControlFrameWhetherItsGateIsOpenOrShut() {
        for (int vlan : List.of(10, 20)) {
            Packet probe =
                    Packet.of(MacAddress.BROADCAST, STATION, ControlFrames.PROBE_ETHERTYPE)
                            .tag(7, vlan);
            assertThat(meters(probe, Punt.Reason.HANDLE)).containsExactly("control/1/" + vlan);
        }
    }

    @Test
    void aCableThatIsNotInUseGivesOnlyNativeFramesToTheController() {
        campus.changePort(SHARED, plan -> plan.withStations(false));
        campus.install();
        Packet encapsulated =
                Packet.of(MacAddress.BROADCAST, STATION, Packet.MPLS).tag(0, 30).tag(0, 0);
        encapsulated.labels.addAll(List.of(0x20001040, 0x10001040, 0x10800140));

        assertThat(
                        meters(
                                Packet.of(MacAddress.BROADCAST, STATION, Packet.ARP).tag(0, 99),
                                Punt.Reason.LEARN))
                .containsExactly("learning/1");
        assertThat(campus.send(SHARED, encapsulated).punts).isEmpty();
    }

    @Test
    void eachRuleHasACookieOfItsOwn() {
        assertThat(campus.at(0).flows.values())
                .filteredOn(rule -> rule.tableId() == Table.PUNT.id())
                .hasSize(4 + 3 * 4)
                .extracting(FlowRule::id)
                .doesNotHaveDuplicates();
    }

    @Test
    void theBurstsOfAPortAndAnEndpointFitTheQueueThatAllPortsShare() {
        campus.changePort(SHARED, plan -> plan.withMeteredVlans(List.of(10)));

        assertThat(
                        SimulatedSwitch.PIPELINE.policers(campus.port(SHARED)).stream()
                                .mapToInt(Policer::burst)
                                .sum())
                .isLessThanOrEqualTo(OPEN_VSWITCH_QUEUE * 3 / 4);
    }
}
