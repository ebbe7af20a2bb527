package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.match;

import java.util.Arrays;
import java.util.List;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.spi.ImmutablePolicer;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.PuntBudget;

/** Gives the controller the frames that a port receives before its gates are open. */
final class EarlyFrameRules {
    /** All the ports that have no entry share this one. */
    private static final Policer NEW_PORTS =
            ImmutablePolicer.of(
                    "early", PuntBudget.SLOW_PATH.framesPerSecond, PuntBudget.SLOW_PATH.burst);

    private EarlyFrameRules() {}

    static List<Policer> policers(SwitchSettings settings) {
        return settings.earlyFrames() ? List.of(NEW_PORTS) : List.of();
    }

    static void common(RuleSet rules) {
        if (rules.settings().earlyFrames()) {
            rules.addPunt(
                    Table.PORT,
                    FlowPriority.LAST_RESORT,
                    match(),
                    rules.metered(NEW_PORTS).punt(),
                    PuntClass.EARLY.cookie(rules.target().application(), PortNumber.ANY));
        }
    }

    /**
     * The rule hides the port's gates. The installer removes such a rule last, so the gates of the
     * same update are open by then.
     */
    static FlowRule opening(PortNumber port, RuleSet rules) {
        return rules.addPunt(
                Table.GATE,
                FlowPriority.ABOVE_SPECIFIC,
                match().matchInPort(port),
                rules.metered(PuntClass.EARLY.policer(port, VlanSet.NO_VLAN)).punt(),
                PuntClass.EARLY.cookie(rules.target().application(), port));
    }

    /** The rules also punt encapsulated frames and forged test frames, which no gate admits. */
    static boolean mayEnter(byte[] frame) {
        byte[] test = TestFrame.DESTINATION.toBytes();
        return !MplsEncapsulation.isEncapsulated(frame)
                && !Arrays.equals(Arrays.copyOf(frame, test.length), test);
    }
}
