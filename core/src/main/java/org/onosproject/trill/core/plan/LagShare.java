package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableSet;
import org.immutables.value.Value;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** What one member of a link aggregation carries. The flood roles are those of {@link LagPort}. */
@Tuple
@Value.Immutable
public interface LagShare {
    /** The aggregation's name. */
    String lag();

    /** It takes a share of the unicast. */
    boolean distributing();

    boolean local();

    boolean designated();

    ImmutableSet<Nickname> peers();

    /** Its switch has, or has had, another member. */
    boolean hadSibling();
}
