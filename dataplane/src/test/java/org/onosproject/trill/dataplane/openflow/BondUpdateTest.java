package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.dataplane.reconcile.FakeSwitch;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Target;

/** The updates of aggregations in an OpenFlow switch. */
@Tag("slow")
class BondUpdateTest extends BondUpdates {
    private final SimulatedSwitch simulated = new SimulatedSwitch(SimulatedCampus.device(0));

    /** ONOS removes a rule for a moment if its flow poll has overlapped a change of that rule. */
    @Test
    void aFloodGoesToNoOtherPortWhileAnyRuleThatDeliversItIsMissing() {
        start(anyFlood(), List.of());
        while (revision < UPDATES) {
            Flood flood = anyFlood();
            update(flood, List.of());
            runUntilIdle();
            for (var rule : Map.copyOf(fake.rules).entrySet()) {
                if (rule.getValue().table().equals(IndexTableId.of(Table.DELIVER.id()))
                        && rule.getValue().treatment().tableTransition() != null) {
                    fake.rules.remove(rule.getKey());
                    checkFloods(flood, flood, false);
                    fake.rules.put(rule.getKey(), rule.getValue());
                }
            }
        }
        assertThat(steps).isGreaterThan(2 * UPDATES);
    }

    @Override
    protected Flood ofWholeLabel(Flood ofGroup) {
        return flood();
    }

    @Override
    protected Predicate<PortNumber> keepsFrames(Flood was, Flood is) {
        return port -> true;
    }

    @Override
    protected Pipeline pipeline() {
        return SimulatedSwitch.PIPELINE;
    }

    /** The plan gives the interpreter the settings, the groups and the number of meters. */
    @Override
    protected Target target(List<PlanEntry> plan) {
        simulated.install(plan);
        return simulated;
    }

    @Override
    protected void load(FakeSwitch written) {
        simulated.keep(written.rules.values());
    }

    @Override
    protected List<PortNumber> outputs(PortNumber in, Packet frame) {
        return simulated.receive(in, frame).stream()
                .map(output -> output.port)
                .filter(port -> !port.equals(PortNumber.CONTROLLER))
                .collect(toImmutableList());
    }

    @Override
    protected Packet onTrunk(TrillFrame frame) {
        return frame.asMpls();
    }
}
