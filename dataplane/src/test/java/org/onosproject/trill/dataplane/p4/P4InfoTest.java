package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.onosproject.trill.dataplane.p4.Plans.DEVICE;
import static org.onosproject.trill.dataplane.p4.Plans.LABEL;
import static org.onosproject.trill.dataplane.p4.Plans.MAC;
import static org.onosproject.trill.dataplane.p4.Plans.SETTINGS;
import static org.onosproject.trill.dataplane.p4.Plans.TREE;
import static org.onosproject.trill.dataplane.p4.Plans.egressPort;
import static org.onosproject.trill.dataplane.p4.Plans.flood;
import static org.onosproject.trill.dataplane.p4.Plans.gate;
import static org.onosproject.trill.dataplane.p4.Plans.hop;
import static org.onosproject.trill.dataplane.p4.Plans.member;
import static org.onosproject.trill.dataplane.p4.Plans.port;
import static org.onosproject.trill.dataplane.p4.Plans.portPlan;
import static org.onosproject.trill.dataplane.p4.Plans.route;
import static org.onosproject.trill.dataplane.p4.Plans.target;
import static org.onosproject.trill.dataplane.p4.Plans.translate;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.pi.model.PiTableModel;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.net.pi.runtime.PiEntity;
import org.onosproject.net.pi.runtime.PiHandle;
import org.onosproject.net.pi.runtime.PiTableEntry;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutableAggregation;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutableMirror;
import org.onosproject.trill.core.plan.ImmutableReversePath;
import org.onosproject.trill.core.plan.ImmutableSerialCopy;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.ImmutableStationDemand;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.RandomPlans;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;
import org.onosproject.trill.dataplane.spi.Rules;

/** Puts every entry that the pipeline emits through ONOS's own P4Info parser and translators. */
class P4InfoTest {
    private final Set<String> tablesUsed = new TreeSet<>();
    private final Set<String> actionsUsed = new TreeSet<>();

    @Test
    void onosTakesEveryEntryAndTogetherTheyUseAllOfTheProgram() {
        for (long seed = 0; seed < 40; seed++) {
            RandomPlans.of(seed, 80).forEach(this::check);
        }
        for (Profile profile : Profile.values()) {
            check(extremes(SETTINGS.withProfile(profile).withHybridPorts(port(1))));
        }

        Collection<PiTableModel> tables = OnosTranslator.PIPECONF.pipelineModel().tables();
        assertThat(tablesUsed)
                .containsExactlyInAnyOrderElementsOf(
                        tables.stream().map(table -> table.id().id()).collect(toImmutableSet()));
        assertThat(actionsUsed)
                .containsExactlyInAnyOrderElementsOf(
                        tables.stream()
                                .flatMap(table -> table.actions().stream())
                                .map(action -> action.id().id())
                                .collect(toImmutableSet()));
    }

    @Test
    void theTranslatorRefusesAnEntryThatTheProgramHasNoPlaceFor() {
        Entries entries = new Entries(target(SETTINGS));
        for (FlowRule wrong :
                List.of(
                        entries.add(
                                Table.GATES,
                                Values.of().port(port(1)),
                                Values.of().passedTo(Action.NO_ACTION)),
                        entries.add(
                                Table.FLOODS,
                                Values.of().label(LABEL),
                                Values.of().passedTo(Action.UNTAGGED)),
                        entries.add(
                                Table.FLOODS,
                                Values.of().label(LABEL),
                                Values.of().passedTo(Action.REPLICATE)))) {
            assertThatThrownBy(() -> OnosTranslator.translate(wrong))
                    .hasMessageStartingWith("ONOS refuses");
        }
    }

    @Test
    void aValueThatDoesNotFitIsRefusedByName() {
        assertThatThrownBy(() -> Values.of().with(Field.VLAN, 4096))
                .hasMessage("4096 does not fit the 12 bits of vlan");
    }

    private static List<PlanEntry> extremes(SwitchSettings settings) {
        Nickname last = Nickname.of(0xFFBF);
        EgressPort untagged = ImmutableEgressPort.of(port(254), 4094, true);
        StormControl limits =
                ImmutableStormControl.builder().broadcast(0).multicast(Integer.MAX_VALUE).build();
        return List.of(
                ImmutableSwitchSettings.copyOf(settings)
                        .withEarlyFrames(true)
                        .withMirrors(
                                ImmutableMirror.of(port(1), 0, false, Direction.BOTH, port(254)),
                                ImmutableMirror.of(
                                        port(3), 1, true, Direction.IN, PortNumber.CONTROLLER)),
                portPlan(2).disabled(true).build(),
                portPlan(3).opening(true).addMeteredVlans(1).stormControl(limits).build(),
                route(5, hop(1)).withCarriesLabels(false),
                ImmutableAggregation.builder()
                        .label(LABEL)
                        .lag(-1)
                        .addRbridges(last)
                        .addEgressPorts(untagged)
                        .addMembers(port(254))
                        .build(),
                flood().withLabel(Label.vlan(2))
                        .withLagPorts(member(254, last.value()))
                        .withForeignMembers(last),
                ImmutableStation.of(Label.vlan(2), MAC, last, Optional.empty()).withLag(-1L),
                ImmutableStation.of(Label.vlan(3), MAC, last, Optional.empty()).withForeign(true),
                ImmutableIngress.copyOf(gate(3, 2, true)).withSources(MAC).withStormControl(limits),
                portPlan(1).addNeighbours(MAC).outerVlan(4094).build(),
                portPlan(254).build(),
                route(2, hop(1)).withTurns(Map.of(port(1), hop(2))),
                route(3, hop(1), hop(2)),
                route(4, hop(2), hop(254)),
                route(
                        last.value(),
                        IntStream.rangeClosed(1, 40).mapToObj(Plans::hop).toArray(Hop[]::new)),
                ImmutableReversePath.of(TREE, last, port(1)),
                flood(egressPort(3), untagged)
                        .withSerial(
                                ImmutableSerialCopy.of(Nickname.of(2), hop(1)),
                                ImmutableSerialCopy.of(last, hop(1))),
                flood(untagged).withGroup(MacAddress.valueOf("01:00:5E:00:00:01")),
                flood().withLabel(Label.fine(0)),
                flood().withLabel(Label.fine(Label.MAX_VALUE)),
                flood().withLabel(Label.vlan(1)),
                ImmutableStation.of(LABEL, MAC, Nickname.of(1), Optional.of(untagged)),
                ImmutableStation.of(Label.vlan(1), MAC, Nickname.of(2), Optional.empty()),
                ImmutableStationDemand.of(LABEL),
                ImmutableStation.of(Label.vlan(4), MAC, last, Optional.empty()).withFlooded(true),
                ImmutableIngress.copyOf(gate(3, 1, true)).withSuppresses(true),
                gate(3, 4094, false));
    }

    /**
     * One switch's plan. Its entries may share a table entry or a group only if they agree on it.
     */
    private void check(List<PlanEntry> plan) {
        SwitchSettings settings =
                (SwitchSettings) Iterables.find(plan, SwitchSettings.class::isInstance);
        Map<PiHandle, PiEntity> held = new HashMap<>();
        Map<Integer, GroupDescription> groups = new HashMap<>();
        for (PlanEntry entry : plan) {
            Rules rules = translate(entry, settings);
            List<PiEntity> entities = new ArrayList<>();
            for (GroupDescription group : rules.groups()) {
                assertThat(groups.computeIfAbsent(group.givenGroupId(), id -> group).appCookie())
                        .isEqualTo(group.appCookie());
                entities.add(OnosTranslator.translate(group));
            }
            rules.flows().forEach(rule -> entities.add(checkEntry(OnosTranslator.translate(rule))));
            for (PiEntity entity : entities) {
                assertThat(held.computeIfAbsent(entity.handle(DEVICE), handle -> entity))
                        .isEqualTo(entity);
            }
        }
    }

    private PiTableEntry checkEntry(PiTableEntry entry) {
        tablesUsed.add(entry.table().id());
        actionsUsed.add(((PiAction) entry.action()).id().id());
        return entry;
    }
}
