package org.onosproject.trill.core.link.model;

import org.immutables.value.Value;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Tuple;

/** One VLAN of one of our ports. */
@Tuple
@Value.Immutable
public abstract class PortVlan {
    public abstract Port port();

    public abstract int vlan();

    public static PortVlan of(Port port, int vlan) {
        return ImmutablePortVlan.of(port, vlan);
    }

    public Endpoint endpoint() {
        return Endpoint.of(port().id(), vlan());
    }

    public Label label() {
        return port().config().label(vlan());
    }

    public boolean isAppointed() {
        return port().gates().appointed().contains(vlan());
    }

    public boolean isOpen() {
        return port().gates().open().contains(vlan());
    }
}
