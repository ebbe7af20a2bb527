package org.onosproject.trill.dataplane.p4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.pi.model.PiActionParamId;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.net.pi.runtime.PiActionParam;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;
import org.onosproject.trill.dataplane.p4.RandomFrames.Kind;
import org.onosproject.trill.dataplane.p4.bmv2.TableEntry;

/**
 * Random frames come to the same in a campus of P4 switches as in one of OpenFlow switches. No
 * trunk is down here, because a P4 switch has no failover. {@link ComparedCampus} names the other
 * differences.
 */
@Tag("slow")
class OpenFlowParityTest {
    private static final int CAMPUSES = 12;
    private static final int FRAMES = 60;

    /** What must have come of some frames of each kind. */
    private static final Map<Kind, String> OUTCOMES =
            Map.of(
                    Kind.FROM_STATION,
                    "delivery tree unicast tally sample HANDLE LEARN EARLY",
                    Kind.FROM_ENDPOINT,
                    "delivery tree unicast tally activity LEARN LEARN_REMOTE",
                    Kind.UNUSUAL,
                    "delivery tally HANDLE LEARN EARLY",
                    Kind.FROM_TRUNK,
                    "delivery tree unicast activity LEARN_REMOTE",
                    Kind.AFTER_U_TURN,
                    "unicast",
                    Kind.OAM,
                    "tree unicast OAM_HOP OAM_ANSWER",
                    Kind.BETWEEN_SWITCHES,
                    "unicast HANDLE OAM_HOP OAM_ANSWER",
                    Kind.ADDRESSES,
                    "delivery tree unicast tally HANDLE LEARN ADDRESS_REQUEST");

    @Test
    void bothDataPlanesDoTheSame() {
        SetMultimap<Kind, String> agreed = HashMultimap.create();
        for (int seed = 0; seed < CAMPUSES; seed++) {
            agreed.putAll(compare(seed, UnaryOperator.identity()));
        }
        OUTCOMES.forEach(
                (kind, outcomes) ->
                        assertThat(agreed.get(kind)).containsAll(Splitter.on(' ').split(outcomes)));
    }

    @ParameterizedTest
    @CsvSource({
        "AGGREGATIONS",
        "BINDINGS",
        "MEMBER_PEERS",
        "ENDPOINT_STORMS",
        "FOREIGN_SOURCES",
        "LIMIT_DROPS",
        "OPENING_PORTS"
    })
    void theComparisonNoticesThatATablesEntriesAreMissing(Table table) {
        assertDiffers(rule -> rule.table().equals(PiTableId.of(table.id)) ? null : rule);
    }

    @ParameterizedTest
    @CsvSource({"GATES, LABEL", "OUTLETS, VLAN", "MEMBER_FLOODS, DESIGNATED", "RBRIDGE, SNOOPING"})
    void theComparisonNoticesAWrongBitInAnAction(Table table, Field field) {
        assertDiffers(
                rule -> rule.table().equals(PiTableId.of(table.id)) ? flip(rule, field) : rule);
    }

    private static void assertDiffers(UnaryOperator<FlowRule> fault) {
        assertThatThrownBy(() -> compare(0, fault)).hasMessageContaining("only OpenFlow");
    }

    private static SetMultimap<Kind, String> compare(int seed, UnaryOperator<FlowRule> fault) {
        ComparedCampus campus = new ComparedCampus(seed, fault);
        RandomFrames frames = new RandomFrames(campus, seed);
        SetMultimap<Kind, String> agreed = HashMultimap.create();
        for (Kind kind : Kind.values()) {
            frames.send(kind, FRAMES);
            agreed.putAll(kind, campus.agreed);
            campus.agreed.clear();
        }
        return agreed;
    }

    /** Changes the lowest bit of one parameter. */
    private static FlowRule flip(FlowRule rule, Field field) {
        PiAction.Builder action = PiAction.builder().withId(TableEntry.action(rule).id());
        TableEntry.parameters(rule)
                .forEach(
                        (name, value) -> {
                            byte[] bytes = value.asArray().clone();
                            if (name.equals(field.id)) {
                                bytes[bytes.length - 1] ^= 1;
                            }
                            action.withParameter(
                                    new PiActionParam(PiActionParamId.of(name), bytes));
                        });
        return DefaultFlowRule.builder()
                .withCookie(rule.id().value())
                .forDevice(rule.deviceId())
                .forTable(rule.table())
                .withPriority(rule.priority())
                .withSelector(rule.selector())
                .withTreatment(
                        DefaultTrafficTreatment.builder().piTableAction(action.build()).build())
                .makePermanent()
                .build();
    }
}
