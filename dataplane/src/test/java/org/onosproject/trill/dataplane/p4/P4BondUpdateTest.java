package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.dataplane.openflow.BondUpdates;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.TrillFrame;
import org.onosproject.trill.dataplane.reconcile.FakeSwitch;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Target;

/** The updates of aggregations in a P4 switch. */
@Tag("slow")
class P4BondUpdateTest extends BondUpdates {
    private final P4Switch simulated = new P4Switch(SimulatedCampus.device(0));

    /** The egress side of a gate belongs to this entry alone. */
    @Override
    protected Flood ofWholeLabel(Flood ofGroup) {
        return ImmutableFlood.copyOf(ofGroup).withGroup(Optional.empty());
    }

    /** A port that joins or leaves an aggregation has its gate shut before the other one opens. */
    @Override
    protected Predicate<PortNumber> keepsFrames(Flood was, Flood is) {
        return port -> isMember(port, was) == isMember(port, is);
    }

    private static boolean isMember(PortNumber port, Flood flood) {
        return flood.lagPorts().stream()
                .anyMatch(member -> member.egressPort().port().equals(port));
    }

    @Override
    protected Pipeline pipeline() {
        return P4Switch.PIPELINE;
    }

    @Override
    protected Target target(List<PlanEntry> plan) {
        simulated.install(plan);
        return Plans.target(simulated.device(), simulated.settings());
    }

    @Override
    protected void load(FakeSwitch written) {
        simulated.keep(written.rules.values(), written.groupTable.all());
    }

    @Override
    protected List<PortNumber> outputs(PortNumber in, Packet frame) {
        return simulated.receive(in, frame.bytes()).stream()
                .filter(output -> output.port != P4Program.CPU_PORT)
                .map(output -> PortNumber.portNumber(output.port))
                .collect(toImmutableList());
    }

    @Override
    protected Packet onTrunk(TrillFrame frame) {
        return frame.asTrill(simulated.settings().profile(), NEIGHBOUR, PORT_ADDRESS);
    }
}
