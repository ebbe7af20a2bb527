package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static org.onosproject.trill.api.config.Values.whole;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onlab.packet.MacAddress;

/** Reads the limits that ports and tenants' endpoints set on their stations. */
final class GuardReader {
    static final int MAX_FRAME_RATE = 10_000_000;

    private GuardReader() {}

    static StormControl stormControl(Field field) {
        ImmutableStormControl.Builder limits = ImmutableStormControl.builder();
        if (field.expectObject()) {
            rate(field.get("broadcast")).ifPresent(limits::broadcast);
            rate(field.get("multicast")).ifPresent(limits::multicast);
            rate(field.get("unknownUnicast")).ifPresent(limits::unknownUnicast);
            field.refuseUnknownKeys();
        }
        return limits.build();
    }

    private static Optional<Integer> rate(Field field) {
        return field.as(whole(0, MAX_FRAME_RATE));
    }

    static Optional<Integer> maxStations(Field field) {
        return field.as(whole(0, ConfigReader.MAX_STATIONS));
    }

    static Set<MacAddress> macs(Field field) {
        List<Field> items = field.items();
        Set<MacAddress> macs = new LinkedHashSet<>();
        items.forEach(item -> stationMac(item.required()).ifPresent(macs::add));
        if (macs.size() > TenantEndpoint.MAX_MACS) {
            field.refuse(
                    "at most "
                            + TenantEndpoint.MAX_MACS
                            + " addresses, because each costs rules on the switch");
            return Set.of();
        }
        return macs;
    }

    static Optional<MacAddress> stationMac(Field field) {
        return field.as(text -> checkStationMac(Values.mac(text)));
    }

    static MacAddress checkStationMac(MacAddress mac) {
        checkArgument(
                (mac.toBytes()[0] & 1) == 0 && !mac.equals(MacAddress.ZERO),
                "a station's address is unicast, and not zero");
        return mac;
    }
}
