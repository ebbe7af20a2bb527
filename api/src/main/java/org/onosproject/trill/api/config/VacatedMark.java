package org.onosproject.trill.api.config;

import com.google.common.collect.ImmutableSet;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/** The VLANs that tenants have left on the ports of one number, name, range or pattern. */
@Tuple
@Value.Immutable
public interface VacatedMark {
    ConnectPoint ports();

    VlanSet vlans();

    /** The ports of a range or a pattern that have been configured since, and are not vacated. */
    ImmutableSet<ConnectPoint> except();
}
