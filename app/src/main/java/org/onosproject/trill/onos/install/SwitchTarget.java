package org.onosproject.trill.onos.install;

import java.util.Optional;
import java.util.function.Function;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.MeterId;
import org.onosproject.trill.pipeline.Policer;
import org.onosproject.trill.pipeline.Target;
import org.onosproject.trill.plan.Identity;

/** A switch as a pipeline sees it. */
public final class SwitchTarget implements Target {
    private final ApplicationId application;
    private final DeviceId device;
    private final Identity identity;
    private final Function<Policer, Optional<MeterId>> meters;

    public SwitchTarget(
            ApplicationId application,
            DeviceId device,
            Identity identity,
            Function<Policer, Optional<MeterId>> meters) {
        this.application = application;
        this.device = device;
        this.identity = identity;
        this.meters = meters;
    }

    @Override
    public ApplicationId application() {
        return application;
    }

    @Override
    public DeviceId device() {
        return device;
    }

    @Override
    public Identity identity() {
        return identity;
    }

    @Override
    public Optional<MeterId> meter(Policer policer) {
        return meters.apply(policer);
    }
}
