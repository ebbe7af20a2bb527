package org.onosproject.trill.onos.master;

import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.onos.base.Onos;

/** What a session is opened for: one term of this node's mastership, and one connection. */
@Value.Immutable
@Tuple
interface Tenure {
    DeviceId device();

    MastershipTerm mastership();

    Optional<String> connection();

    static Tenure of(Device device, MastershipTerm mastership) {
        return ImmutableTenure.of(
                device.id(),
                mastership,
                Optional.ofNullable(device.annotations().value(AnnotationKeys.CHANNEL_ID)));
    }

    /** Whether no other node has been the master since, as far as this node knows. */
    default boolean lasts(Onos onos) {
        return mastership().equals(onos.mastershipTerms().getMastershipTerm(device()));
    }
}
