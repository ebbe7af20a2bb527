package org.onosproject.trill.onos.master;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import com.google.common.hash.Hashing;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.net.device.DeviceService;

/** The ports of a switch, each with the address from which it sends. */
final class Ports {
    private static final long LOCAL_UNICAST = 0x0200_0000_0000L;
    private static final long FREE_BITS = 0x00FF_FFFF_FFFFL;

    /** Reads the ports of one switch: those that are up, or all. */
    interface Source {
        ImmutableMap<PortNumber, MacAddress> read(boolean downToo);
    }

    private Ports() {}

    /** By ONOS's list. For an OpenFlow switch, ask {@link OpenFlowConnections}. */
    static ImmutableMap<PortNumber, MacAddress> listed(
            DeviceService devices, DeviceId device, boolean downToo) {
        ImmutableMap.Builder<PortNumber, MacAddress> found = ImmutableMap.builder();
        for (Port port : devices.getPorts(device)) {
            if ((downToo || port.isEnabled()) && !port.number().isLogical()) {
                PortNumber number = PortNumber.portNumber(port.number().toLong());
                String given = port.annotations().value(AnnotationKeys.PORT_MAC);
                found.put(number, address(device, number, given));
            }
        }
        return found.build();
    }

    /** A port that has no usable address gets one that is the same on every node. */
    static MacAddress address(DeviceId device, PortNumber port, @Nullable String given) {
        if (given != null && given.matches("\\p{XDigit}{2}(:\\p{XDigit}{2}){5}")) {
            MacAddress mac = MacAddress.valueOf(given);
            if (!mac.equals(MacAddress.ZERO) && !mac.isMulticast() && !mac.isBroadcast()) {
                return mac;
            }
        }
        long hash = Hashing.sha256().hashString(device + "/" + port.toLong(), UTF_8).asLong();
        return MacAddress.valueOf(LOCAL_UNICAST | (hash & FREE_BITS));
    }
}
