package org.onosproject.trill.core.link.lag;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.core.link.model.FloodRole;
import org.onosproject.trill.core.packet.LacpInfo;

/** What is stored of a port's place in a link aggregation. */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableLagRecord.class)
public interface LagRecord {
    String bond();

    boolean configured();

    int key();

    boolean aggregating();

    FloodRole role();

    /** The roles that its switch may still have. */
    List<FloodRole> formerRoles();

    boolean distributing();

    boolean hadSibling();

    /** Whether the LACP partner has been told that it may use the port. */
    boolean inSync();

    @Nullable LacpInfo partner();

    /** What the partner last said of this port. */
    @Nullable LacpInfo partnerView();
}
