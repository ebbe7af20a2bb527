package org.onosproject.trill.dataplane.spi;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Punt;

/** Translates the plan for one kind of switch. It keeps no state and makes no protocol decision. */
public interface Pipeline {
    /** Whether its trunks carry real TRILL frames with no adapter. */
    boolean speaksTrill();

    /**
     * The policers that the entry's rules will use. The installer creates their meters before it
     * translates the entry.
     */
    List<Policer> policers(PlanEntry entry);

    /**
     * The same entry and target always give the same rules, so that a new master can keep the rules
     * that it finds in a switch.
     */
    Rules translate(PlanEntry entry, Target target);

    /**
     * The {@link Rules#needs needs} that rules may have which were found in a switch, and whose
     * entries are unknown.
     */
    default ListMultimap<FlowRule, FlowRule> needsAmong(List<FlowRule> found) {
        return ImmutableListMultimap.of();
    }

    /**
     * Tells which of a switch's rules this pipeline has made, whatever ID the application had then.
     * A new cluster gives the application another ID, and may give the old one to another
     * application.
     */
    Predicate<FlowRule> recognise(List<? extends FlowRule> found);

    /**
     * Whether another application's rule can take frames from the pipeline's rules, or forward
     * those that the pipeline drops. Any other rule gets no frame.
     */
    boolean isDisturbedBy(FlowRule rule);

    /** Whether the rule is in a table that only the first release used. */
    default boolean isRetired(FlowRule rule) {
        return false;
    }

    /** Whether the rule passes frames to such a table. */
    default boolean leadsToRetired(FlowRule rule) {
        return false;
    }

    /** Whether the rule is in a table that no rule of the first release leads to. */
    default boolean replacesRetired(FlowRule rule) {
        return false;
    }

    /** A port that the switch cannot use is left out of the campus. */
    default boolean canUse(PortNumber port) {
        return true;
    }

    /**
     * If the rule's purpose is to count frames that the switch drops, the reason for those drops.
     */
    default Optional<String> dropsCountedBy(FlowRule rule) {
        return Optional.empty();
    }

    /** The port and VLAN of a packet-in that is only a sample of the frames that no gate admits. */
    default Optional<Endpoint> sample(InboundPacket packet) {
        return Optional.empty();
    }

    /** Converts a packet-in. The result is empty if the frame is meant for another application. */
    Optional<Punt> receive(InboundPacket packet);

    /**
     * The rule with a hard timeout that stands for a {@link PacketOut#lease}. It is no part of the
     * plan, and is written anew each time. Without one, the lease is emitted like a frame.
     */
    default Optional<FlowRule> lease(DeviceId device) {
        return Optional.empty();
    }

    OutboundPacket emit(PacketOut packetOut);
}
