package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableList;
import java.util.Optional;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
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

    /** Each label keeps to one tree. */
    Tree tree();

    /** The trunk ports of the tree that have a receiver behind them. */
    ImmutableList<PortNumber> branches();

    /** If there are any, ingress sends these and does not use the tree. */
    ImmutableList<SerialCopy> serial();

    /** The switch ingresses and egresses the label. Otherwise it only carries it in transit. */
    boolean served();

    ImmutableList<EgressPort> egressPorts();

    @Override
    default PlanKey key() {
        return PlanKey.flood(label(), group());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.flood(this);
    }
}
