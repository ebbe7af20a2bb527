package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import org.immutables.value.Value;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;

/**
 * Where one label's unicast goes for the {@link Station}s behind a link aggregation. The ingress
 * switch chooses one of the RBridges by the flow, and that RBridge chooses one of its egress ports.
 * The stations' entries only name the aggregation, so their rules stay as they are when a member
 * comes or goes.
 */
@Value.Immutable
public interface Aggregation extends PlanEntry {
    Label label();

    /** A digest of the aggregation's name. */
    long lag();

    /**
     * The RBridges that take a share of the flows, which may include this one. There is at least
     * one.
     */
    ImmutableList<Nickname> rbridges();

    /**
     * This switch's members that send. A switch that takes no share still sends what reaches it.
     */
    ImmutableList<EgressPort> egressPorts();

    /**
     * Whether the switch chooses its egress port by the flow. It goes on doing so when only one is
     * left. Its cached flows would otherwise overlap with those from before, and Open vSwitch 3.1.0
     * could leave some of those on the lost member.
     */
    @Value.Default
    default boolean hashes() {
        return egressPorts().size() > 1;
    }

    /**
     * The aggregation's ports on this switch. A frame that comes from one is not sent back to the
     * bond.
     */
    ImmutableSet<PortNumber> members();

    /** The label's {@link Flood#foreignMembers}. */
    ImmutableSet<Nickname> foreignMembers();

    @Override
    default PlanKey key() {
        return PlanKey.aggregation(label(), lag());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.aggregation(this);
    }
}
