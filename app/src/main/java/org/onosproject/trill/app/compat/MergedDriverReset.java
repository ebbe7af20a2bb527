package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;

import org.onosproject.net.driver.DriverAdminService;
import org.onosproject.net.pi.model.PiPipeconfId;

/**
 * ONOS keeps the driver that it has merged with a pipeconf, even after the pipeconf's bundle and
 * its classes are gone.
 */
@Workaround(versions = "2.5 to 2.7")
public final class MergedDriverReset {
    private MergedDriverReset() {}

    /** Call it before the pipeconf is registered again. */
    public static void forget(DriverAdminService drivers, PiPipeconfId pipeconf) {
        drivers.getProviders().stream()
                .filter(
                        provider ->
                                provider.getDrivers().stream()
                                        .anyMatch(
                                                driver ->
                                                        driver.name()
                                                                .endsWith(":" + pipeconf.id())))
                .collect(toImmutableList())
                .forEach(drivers::unregisterProvider);
    }
}
