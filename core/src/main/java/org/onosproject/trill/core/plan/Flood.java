package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/**
 * Where a label's multi-destination frames go. No copy leaves by the port that the frame came in
 * on.
 *
 * <ul>
 *   <li>A native frame goes to the egress ports, and either to the serial copies or to the
 *       branches.
 *   <li>A frame on the tree that passed the reverse-path check goes to the egress ports and the
 *       branches.
 *   <li>TRILL unicast for this RBridge, with a group or unknown address, goes only to the egress
 *       ports.
 * </ul>
 *
 * <p>A frame to a unicast address that has a local {@link Station} goes to that station's port
 * instead.
 */
@Tuple
@Value.Immutable
public interface Flood extends PlanEntry {
    Label label();

    /** The destination that this entry is for. Absent: every one that has no entry of its own. */
    Optional<MacAddress> group();

    /** The tree on which our switches ingress the label's frames. */
    Tree tree();

    /** The trunk ports of the tree that have a receiver behind them. */
    ImmutableList<PortNumber> branches();

    /** If there are any, ingress sends these and does not use the tree. */
    ImmutableList<SerialCopy> serial();

    /** The switch ingresses and egresses the label. Otherwise it only carries it in transit. */
    boolean served();

    /** The ports that belong to no link aggregation. */
    ImmutableList<EgressPort> egressPorts();

    /** The members of link aggregations, each of which is an egress port for some frames only. */
    @Value.Default
    @Value.Parameter(false)
    default ImmutableList<LagPort> lagPorts() {
        return ImmutableList.of();
    }

    /**
     * The branches on each other tree on which the label's frames can arrive. A foreign RBridge may
     * choose any tree, so there are some only if the label has a foreign member.
     */
    @Value.Default
    @Value.Parameter(false)
    default ImmutableMap<Tree, ImmutableList<PortNumber>> otherTrees() {
        return ImmutableMap.of();
    }

    /**
     * The foreign RBridges that serve the label, if this switch does too. It learns stations from
     * the frames that they ingress.
     */
    @Value.Default
    @Value.Parameter(false)
    default ImmutableSet<Nickname> foreignMembers() {
        return ImmutableSet.of();
    }

    /** The egress ports of a frame that this switch has ingressed at a port. */
    default List<EgressPort> egressPortsFrom(PortNumber arrival) {
        return egressPortsWith(port -> port.sendsFrom(arrival));
    }

    /** The egress ports of a frame that another RBridge has ingressed. */
    default List<EgressPort> egressPortsFrom(Nickname ingress) {
        return egressPortsWith(port -> port.sendsFrom(ingress));
    }

    /** The egress ports, and those members of aggregations that pass the test. */
    default List<EgressPort> egressPortsWith(Predicate<LagPort> sends) {
        return Stream.concat(
                        egressPorts().stream(),
                        lagPorts().stream().filter(sends).map(LagPort::egressPort))
                .collect(toImmutableList());
    }

    @Override
    default PlanKey key() {
        return PlanKey.flood(label(), group());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.flood(this);
    }
}
