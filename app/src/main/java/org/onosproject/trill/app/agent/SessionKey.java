package org.onosproject.trill.app.agent;

import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Tuple;

/** What a session is opened for: one term of this node's mastership, and one connection. */
@Value.Immutable
@Tuple
public interface SessionKey {
    DeviceId device();

    MastershipTerm mastership();

    Optional<String> connection();

    static SessionKey of(Device device, MastershipTerm mastership) {
        return ImmutableSessionKey.of(
                device.id(),
                mastership,
                Optional.ofNullable(device.annotations().value(AnnotationKeys.CHANNEL_ID)));
    }
}
