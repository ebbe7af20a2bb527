package org.onosproject.trill.dataplane.spi;

import java.util.Optional;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.MeterId;
import org.onosproject.trill.core.plan.SwitchSettings;

/** The switch for which an entry is translated. */
public interface Target {
    ApplicationId application();

    DeviceId device();

    SwitchSettings settings();

    /** The meter that enforces a policer, or nothing if the switch has no meter for it. */
    Optional<MeterId> meter(Policer policer);

    /**
     * Whether other switches may still hold the first release's rules, and must be able to read
     * this one's frames.
     */
    default boolean besideFirstRelease() {
        return false;
    }
}
