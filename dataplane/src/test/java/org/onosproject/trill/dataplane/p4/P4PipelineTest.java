package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.onosproject.trill.dataplane.p4.Plans.DEVICE;
import static org.onosproject.trill.dataplane.p4.Plans.LABEL;
import static org.onosproject.trill.dataplane.p4.Plans.MAC;
import static org.onosproject.trill.dataplane.p4.Plans.SETTINGS;
import static org.onosproject.trill.dataplane.p4.Plans.egressPort;
import static org.onosproject.trill.dataplane.p4.Plans.flood;
import static org.onosproject.trill.dataplane.p4.Plans.gate;
import static org.onosproject.trill.dataplane.p4.Plans.hop;
import static org.onosproject.trill.dataplane.p4.Plans.member;
import static org.onosproject.trill.dataplane.p4.Plans.port;
import static org.onosproject.trill.dataplane.p4.Plans.portPlan;
import static org.onosproject.trill.dataplane.p4.Plans.route;
import static org.onosproject.trill.dataplane.p4.Plans.translate;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.MacAddress;
import org.onlab.util.ImmutableByteSequence;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.pi.model.PiPacketMetadataId;
import org.onosproject.net.pi.model.PiPacketOperationType;
import org.onosproject.net.pi.model.PiPipelineInterpreter.PiInterpreterException;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiPacketMetadata;
import org.onosproject.net.pi.runtime.PiPacketOperation;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.core.packet.Discard;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.ImmutableSerialCopy;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.p4.P4Program.PuntClass;
import org.onosproject.trill.dataplane.p4.P4Program.Table;
import org.onosproject.trill.dataplane.spi.Rules;

class P4PipelineTest {
    private static final byte[] RUNT = {1, 2, 3};

    private final P4Pipeline pipeline = new P4Pipeline();
    private final Interpreter interpreter = new Interpreter();

    @Test
    void shuttingAnEgressPortRemovesOneEntryAndChangesNothingElse() {
        Rules open = translate(flood(egressPort(2), egressPort(3)));
        Rules shut = translate(flood(egressPort(2)));

        assertThat(shut.groups()).isEqualTo(open.groups());
        assertThat(
                        open.flows().stream()
                                .filter(rule -> shut.flows().stream().noneMatch(rule::exactMatch)))
                .extracting(FlowRule::table)
                .containsExactly(PiTableId.of(Table.OUTLETS.id));
    }

    @Test
    void aDisabledPortHasNoBudgetAndNoWayOut() {
        assertThat(tables(translate(portPlan(2).disabled(true).build())))
                .containsExactlyInAnyOrder(Table.IN_PORTS.id, Table.REFUSALS.id);
    }

    @Test
    void aNewMasterFindsThePeersThatAMembersEntryNeeds() {
        Rules rules = translate(flood().withLagPorts(member(2, 7, 8), member(3, 9)));

        assertThat(pipeline.needsAmong(rules.flows()).entries())
                .hasSize(3)
                .isSubsetOf(rules.needs().entries());
    }

    private static Stream<String> tables(Rules rules) {
        return rules.flows().stream().map(rule -> ((PiTableId) rule.table()).id());
    }

    @Test
    void neitherAStationNorAGroupOpensAnEgressPort() {
        for (PlanEntry entry :
                List.of(
                        ImmutableStation.of(LABEL, MAC, Nickname.of(1), Optional.of(egressPort(2))),
                        flood(egressPort(2)).withGroup(MacAddress.BROADCAST))) {
            assertThat(translate(entry).flows())
                    .extracting(FlowRule::table)
                    .isNotEmpty()
                    .doesNotContain(PiTableId.of(Table.OUTLETS.id));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 4", "4, 4", "5, 8", "33, 64", "254, 254"})
    void aFloodsGroupCameWithItsHighestPort(int port, int reached) {
        for (SwitchSettings settings : List.of(SETTINGS, SETTINGS.withHybridPorts(port(1)))) {
            List<GroupDescription> groups = translate(flood(egressPort(port)), settings).groups();

            assertThat(groups).isEqualTo(translate(portPlan(port).build(), settings).groups());
            assertThat(groups.get(0).buckets().buckets())
                    .hasSize(reached * (1 + settings.hybridPorts().size()));
        }
    }

    @Test
    void routesWithTheSameNextHopsShareThem() {
        Collection<FlowRule> hops = translate(route(2, hop(1), hop(2))).needs().values();

        assertThat(translate(route(3, hop(1), hop(2))).needs().values())
                .hasSize(2)
                .containsExactlyElementsOf(hops);
        assertThat(translate(route(3, hop(1), hop(3))).needs().values())
                .doesNotContainAnyElementsOf(hops);
        assertThat(tables(translate(route(3, hop(1))))).containsExactly(Table.ROUTES.id);
    }

    @ParameterizedTest
    @CsvSource({"8, 8", "9, 0"})
    void withMoreSerialCopiesThanTheProgramMakesTheTreeIsUsed(int planned, int made) {
        Flood flood =
                flood().withSerial(
                                IntStream.rangeClosed(1, planned)
                                        .mapToObj(
                                                n -> ImmutableSerialCopy.of(Nickname.of(n), hop(1)))
                                        .collect(toImmutableList()));

        assertThat(translate(flood).flows())
                .extracting(FlowRule::table)
                .contains(PiTableId.of(Table.BRANCHES.id))
                .filteredOn(PiTableId.of(Table.SERIAL_COPIES.id)::equals)
                .hasSize(made);
    }

    @Test
    void everyReasonOfTheSlowPathHasACounter() {
        assertThat(
                        translate(SETTINGS).flows().stream()
                                .flatMap(rule -> pipeline.dropsCountedBy(rule).stream()))
                .containsAll(Lists.transform(List.of(Discard.values()), TrillJson::word))
                .contains("gate_shut");
        assertThat(pipeline.dropsCountedBy(translate(gate(1, 1, true)).flows().get(0))).isEmpty();
    }

    @Test
    void aFrameSentToTheControllerPortComesBackOnIt() throws PiInterpreterException {
        ConnectPoint loop = new ConnectPoint(DEVICE, PortNumber.CONTROLLER);
        PiPacketOperation out =
                Iterables.getOnlyElement(
                        interpreter.mapOutboundPacket(
                                pipeline.emit(ImmutablePacketOut.of(loop, RUNT))));
        byte port = (byte) P4Program.CPU_PORT;

        assertThat(out.metadatas()).contains(metadata("port", port));
        assertThat(out.data()).isEqualTo(ImmutableByteSequence.copyFrom(RUNT));
        assertThat(receive(port, PuntClass.NONE))
                .contains(ImmutablePunt.of(loop, Punt.Reason.HANDLE, RUNT));
    }

    @Test
    void theClassOfAPuntGivesItsReason() throws PiInterpreterException {
        ConnectPoint at = new ConnectPoint(DEVICE, port(200));

        assertThat(receive((byte) 200, PuntClass.LEARNING))
                .contains(ImmutablePunt.of(at, Punt.Reason.LEARN, RUNT));
        assertThat(receive((byte) 200, PuntClass.SLOW_PATH))
                .contains(ImmutablePunt.of(at, Punt.Reason.HANDLE, RUNT));
        assertThat(receive((byte) 200, PuntClass.DISCOVERY)).isEmpty();
    }

    @Test
    void noFrameGoesToAPortThatTheProgramLacks() {
        for (PortNumber port : List.of(PortNumber.FLOOD, port(0), port(255), port(257))) {
            OutboundPacket packet =
                    pipeline.emit(ImmutablePacketOut.of(new ConnectPoint(DEVICE, port), RUNT));

            assertThat(pipeline.canUse(port)).isFalse();
            assertThatThrownBy(() -> interpreter.mapOutboundPacket(packet))
                    .hasMessageContaining("ports 1 to 254");
        }
    }

    private Optional<Punt> receive(byte port, PuntClass kind) throws PiInterpreterException {
        return pipeline.receive(
                interpreter.mapInboundPacket(
                        PiPacketOperation.builder()
                                .withType(PiPacketOperationType.PACKET_IN)
                                .withData(ImmutableByteSequence.copyFrom(RUNT))
                                .withMetadatas(
                                        List.of(
                                                metadata("port", port),
                                                metadata("punt_class", (byte) kind.code)))
                                .build(),
                        DEVICE));
    }

    private static PiPacketMetadata metadata(String name, byte value) {
        return PiPacketMetadata.builder()
                .withId(PiPacketMetadataId.of(name))
                .withValue(ImmutableByteSequence.copyFrom(value))
                .build();
    }
}
