package org.onosproject.trill.app.compat;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.Band;
import org.onosproject.net.meter.DefaultMeterFeatures;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterStore;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;

/**
 * ONOS erases a switch's meter features from the cluster's store when the switch disconnects from
 * any node, a standby too. It then gives out no meter ID, so the master stores the features again.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class MeterFeatureRepair {
    // The bits of a switch's meter capabilities.
    private static final int KILOBITS = 1;
    private static final int PACKETS = 2;
    private static final int BURST = 4;
    private static final int STATISTICS = 8;

    private MeterFeatureRepair() {}

    /** Takes the features that the switch gave when it connected to this node. */
    public static void repair(
            MeterStore store, DeviceId device, @Nullable OFMeterFeatures features) {
        if (features == null || features.getMaxMeter() == 0) {
            return;
        }
        long able = features.getCapabilities();
        // The store can serialise a HashSet, but no other kind of set.
        Set<Meter.Unit> units = new HashSet<>();
        if ((able & KILOBITS) != 0) {
            units.add(Meter.Unit.KB_PER_SEC);
        }
        if ((able & PACKETS) != 0) {
            units.add(Meter.Unit.PKTS_PER_SEC);
        }
        store.storeMeterFeatures(
                DefaultMeterFeatures.builder()
                        .forDevice(device)
                        .withMaxMeters(features.getMaxMeter())
                        .withMaxBands(features.getMaxBands())
                        .withMaxColors(features.getMaxColor())
                        .withBandTypes(new HashSet<>(Set.of(Band.Type.DROP)))
                        .withUnits(units)
                        .hasBurst((able & BURST) != 0)
                        .hasStats((able & STATISTICS) != 0)
                        .build());
    }
}
