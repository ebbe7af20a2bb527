package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.device;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.towards;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.core.packet.ImmutableRemoteSource;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.RemoteSource;
import org.onosproject.trill.core.plan.ImmutableReversePath;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.Tree;

/** Switch 1 joins switches 0, 2 and 3. The others take switch 0 for a foreign RBridge. */
class ForeignRBridgeTest {
    private static final Nickname FOREIGN = Nickname.of(0x101);
    private static final Tree OTHER_TREE = ImmutableTree.of(Tree.MAX, FOREIGN);
    private static final MacAddress SENDER = MacAddress.valueOf("02:00:00:00:00:01");
    private static final MacAddress SERVER = MacAddress.valueOf("02:00:00:00:00:02");
    private static final ConnectPoint ABROAD = port(0, 1);

    private final SimulatedCampus campus = new SimulatedCampus();
    private Label label = Label.fine(100, 7);

    private void build(boolean singleTagHub, int... served) {
        campus.planner.configure(ImmutableCampusConfig.builder().serialUnicast(0).build());
        IntStream.range(0, 4).forEach(at -> campus.addSwitch(0x101 + at, singleTagHub && at == 1));
        IntStream.of(0, 2, 3).forEach(leaf -> campus.connect(leaf, 1, false));
        campus.foreigners.nicknames.add(FOREIGN);
        campus.attach(ABROAD, 10, true, label);
        IntStream.of(served).forEach(at -> campus.attach(port(at, 1), 20, false, label));
        campus.install();
    }

    private void know(MacAddress station, ConnectPoint at) {
        campus.planner.putStation(label, station, Endpoint.of(at, at.equals(ABROAD) ? 10 : 20));
        campus.install();
    }

    private SimulatedCampus.Walk send(MacAddress destination, int flow) {
        return campus.send(
                ABROAD, Packet.ip(destination, SENDER, Packet.IPV4, Packet.TCP, 40000 + flow, 80));
    }

    private static List<RemoteSource> learned(SimulatedCampus.Walk walk)
            throws MalformedFrameException {
        List<RemoteSource> sources = new ArrayList<>();
        for (Punt punt : walk.punts) {
            if (punt.reason() == Punt.Reason.LEARN_REMOTE) {
                sources.add(RemoteSource.parse(punt.frame()));
            }
        }
        return sources;
    }

    private RemoteSource sender() {
        return ImmutableRemoteSource.of(label, SENDER, FOREIGN);
    }

    /** How many frames the rule has counted that keeps the sender from ageing. */
    private int activity(int index) {
        PlanEntry station =
                campus.entries(device(index)).stream()
                        .filter(entry -> entry.key().equals(PlanKey.station(label, SENDER)))
                        .findAny()
                        .orElseThrow();
        FlowRule rule =
                Iterables.getOnlyElement(
                        SimulatedSwitch.PIPELINE.translate(station, campus.at(index)).activity());
        return campus.at(index).hits.count(rule);
    }

    @ParameterizedTest
    @ValueSource(strings = {"100.7", "100.0", "4094.4095", "vlan:100"})
    void anUnknownSourceIsDeliveredUnchangedAndThenCopied(String text) throws Exception {
        label = Label.parse(text);
        build(false, 2);
        know(SERVER, port(2, 1));

        for (MacAddress destination : List.of(SERVER, MacAddress.BROADCAST)) {
            SimulatedCampus.Walk walk = send(destination, 0);
            assertThat(walk.receivers()).containsExactly(port(2, 1));
            assertThat(walk.delivered().destination).isEqualTo(destination);
            assertThat(learned(walk)).containsExactly(sender());
        }
    }

    @Test
    void theTrunksLearningMeterDropsOnlyTheCopy() throws Exception {
        build(false, 2);
        for (PlanEntry entry : campus.entries(device(2))) {
            if (entry instanceof PortPlan && !((PortPlan) entry).neighbours().isEmpty()) {
                campus.at(2).exhaustedMeters.add("learning/" + ((PortPlan) entry).port());
            }
        }
        SimulatedCampus.Walk walk = send(MacAddress.BROADCAST, 0);

        assertThat(walk.receivers()).containsExactly(port(2, 1));
        assertThat(learned(walk)).isEmpty();
    }

    @Test
    void aKnownSourceIsCountedAndNotCopied() throws Exception {
        build(false, 2);
        know(SERVER, port(2, 1));
        know(SENDER, ABROAD);

        assertThat(learned(send(SERVER, 0))).isEmpty();
        assertThat(learned(send(MacAddress.BROADCAST, 0))).isEmpty();
        assertThat(activity(2)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSourceThatIsKnownBehindAnotherRBridgeIsCopied(boolean foreign) throws Exception {
        build(false, 2, 3);
        if (foreign) {
            campus.foreigners.nicknames.add(Nickname.of(0x104));
        }
        know(SERVER, port(2, 1));
        know(SENDER, port(3, 1));

        assertThat(learned(send(SERVER, 0))).containsExactly(sender());
    }

    @Test
    void nothingIsLearnedFromOurOwnSwitchesOrFromAnImitatedCopy() throws Exception {
        build(false, 2, 3);
        MacAddress imitated = RemoteSource.destination(label, FOREIGN);
        SimulatedCampus.Walk walk =
                campus.send(port(3, 1), Packet.of(imitated, SERVER, Packet.ARP).tag(0, 20));

        assertThat(walk.receivers()).containsExactlyInAnyOrder(ABROAD, port(2, 1));
        assertThat(walk.punts).extracting(Punt::reason).containsExactly(Punt.Reason.LEARN);
    }

    /** Each digit names the switch of one member. */
    @ParameterizedTest
    @CsvSource({"2, 1", "22, 1", "23, 2", "2233, 2"})
    void aBondGetsEachFrameOnceOnAllItsMembersAndTheSourceIsLearned(String bond, int switches)
            throws Exception {
        build(false);
        List<ConnectPoint> members = new ArrayList<>();
        bond.chars().forEach(at -> members.add(port(at - '0', 10 + members.size())));
        members.forEach(member -> campus.attach(member, 20, false, label));
        campus.bonds.add(members);
        know(SERVER, members.get(0));

        assertThat(learned(send(SERVER, 0))).containsExactly(sender());
        assertThat(send(MacAddress.BROADCAST, 0).receivers()).containsExactly(members.get(0));
        assertThat(learned(send(MacAddress.BROADCAST, 0))).hasSize(switches);

        know(SENDER, ABROAD);
        Set<ConnectPoint> used = new HashSet<>();
        for (int flow = 0; flow < 32; flow++) {
            SimulatedCampus.Walk walk = send(SERVER, flow);
            used.add(Iterables.getOnlyElement(walk.receivers()));
            assertThat(walk.punts).isEmpty();
        }
        assertThat(used).containsExactlyInAnyOrderElementsOf(members);
        assertThat(activity(2)).isEqualTo(32 / switches);
    }

    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false"})
    void aFrameOnAnotherTreeTakesThatTreesBranches(boolean singleTagHub, boolean hubServes) {
        campus.foreigners.otherTrees.put(OTHER_TREE, ImmutableList.of(towards(1, 3).port()));
        build(singleTagHub, hubServes ? new int[] {1, 2, 3} : new int[] {2, 3});
        List<PlanEntry> plan = new ArrayList<>(campus.entries(device(1)));
        plan.add(ImmutableReversePath.of(OTHER_TREE, FOREIGN, towards(1, 0).port()));
        campus.at(1).install(plan);
        Packet frame = send(MacAddress.BROADCAST, 0).copies.get(0).getValue();
        assertThat(campus.send(towards(1, 0), frame).trunks()).hasSize(2);

        frame.labels.set(0, frame.labels.get(0) | (1 + OTHER_TREE.number()) << 28);
        SimulatedCampus.Walk walk = campus.send(towards(1, 0), frame);

        assertThat(walk.trunks()).containsExactly(towards(1, 3));
        assertThat(walk.receivers()).isEqualTo(hubServes ? List.of(port(1, 1)) : List.of());
        frame.labels.set(0, frame.labels.get(0) - 1);
        assertThat(walk.copies.get(0).getValue().bytes()).isEqualTo(frame.bytes());
    }
}
