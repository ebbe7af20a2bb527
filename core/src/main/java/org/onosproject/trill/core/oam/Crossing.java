package org.onosproject.trill.core.oam;

import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Tuple;

/** A trunk in one direction. */
@Tuple
@Value.Immutable
public interface Crossing {
    ConnectPoint out();

    ConnectPoint in();

    default DeviceId sender() {
        return out().deviceId();
    }

    default DeviceId receiver() {
        return in().deviceId();
    }
}
