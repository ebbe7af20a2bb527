package org.onosproject.trill.dataplane.reconcile;

import java.util.Optional;
import java.util.function.Function;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.MeterId;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.Target;

/** A switch as a pipeline sees it. */
public final class SwitchTarget implements Target {
    private final ApplicationId application;
    private final DeviceId device;
    private final SwitchSettings settings;
    private final Function<Policer, Optional<MeterId>> meters;
    private final boolean besideFirstRelease;

    public SwitchTarget(
            ApplicationId application,
            DeviceId device,
            SwitchSettings settings,
            Function<Policer, Optional<MeterId>> meters) {
        this(application, device, settings, meters, false);
    }

    public SwitchTarget(
            ApplicationId application,
            DeviceId device,
            SwitchSettings settings,
            Function<Policer, Optional<MeterId>> meters,
            boolean besideFirstRelease) {
        this.besideFirstRelease = besideFirstRelease;
        this.application = application;
        this.device = device;
        this.settings = settings;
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
    public SwitchSettings settings() {
        return settings;
    }

    @Override
    public Optional<MeterId> meter(Policer policer) {
        return meters.apply(policer);
    }

    @Override
    public boolean besideFirstRelease() {
        return besideFirstRelease;
    }
}
