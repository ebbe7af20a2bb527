package org.onosproject.trill.core.campus;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/**
 * What one change of the configuration concerns. A port is a number, a name, a range or a pattern,
 * and a switch is an ID or a pattern.
 */
@Value.Immutable
public interface ChangeScope {
    /** For each label, the endpoints that it has gained or lost, or that have other settings. */
    ImmutableMap<Label, List<Endpoint>> endpoints();

    /** The ports at which any VLAN may have changed. */
    ImmutableSet<ConnectPoint> ports();

    /** The switches at which anything may have changed. */
    ImmutableSet<DeviceId> switches();

    /** About how much work it is to check the scope once, in endpoints. */
    default int size() {
        return endpoints().values().stream().mapToInt(List::size).sum()
                + ports().size()
                + switches().size();
    }
}
