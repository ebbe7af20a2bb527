package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** The only port on which one RBridge's frames on one tree may arrive (RFC 6325 section 4.5.2). */
@Tuple
@Value.Immutable
public interface ReversePath extends PlanEntry {
    Tree tree();

    Nickname ingress();

    PortNumber port();

    /**
     * The only outer source address of those frames, on a link with several neighbours (RFC 7780
     * section 3.6).
     */
    @Value.Default
    @Value.Parameter(false)
    default @Nullable MacAddress sender() {
        return null;
    }

    @Override
    default PlanKey key() {
        return PlanKey.reversePath(tree().number(), ingress());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.reversePath(this);
    }
}
