package org.onosproject.trill.app.agent;

import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Optional;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Device;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.dataplane.p4.Pipeconf;

/** Chooses the driver of each device. */
public final class SwitchDrivers {
    private final ImmutableList<SwitchDriver> drivers;

    /** The first that handles a device gets it. */
    public SwitchDrivers(SwitchDriver... drivers) {
        this.drivers = ImmutableList.copyOf(drivers);
    }

    List<SwitchDriver> all() {
        return drivers;
    }

    /** Nothing, if the device cannot be an RBridge. */
    public Optional<SwitchDriver> of(Device device) {
        return handling(device).filter(driver -> driver.whyUnsupported(device).isEmpty());
    }

    /** For a device that has no driver. */
    Problem whyUnsupported(Device device) {
        return handling(device)
                .flatMap(driver -> driver.whyUnsupported(device))
                .orElseGet(
                        () ->
                                ProblemCode.UNSUPPORTED_SWITCH.at(
                                        device.id(),
                                        "it is left out of the campus, because its driver, "
                                                + device.annotations().value(AnnotationKeys.DRIVER)
                                                + ", has no TRILL pipeline. Our P4 pipeconf is "
                                                + Pipeconf.ID));
    }

    private Optional<SwitchDriver> handling(Device device) {
        return drivers.stream().filter(driver -> driver.handles(device)).findFirst();
    }
}
