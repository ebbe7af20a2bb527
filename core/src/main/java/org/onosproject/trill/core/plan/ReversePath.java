package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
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

    @Override
    default PlanKey key() {
        return PlanKey.reversePath(tree().number(), ingress());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.reversePath(this);
    }
}
