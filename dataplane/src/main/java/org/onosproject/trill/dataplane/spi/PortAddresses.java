package org.onosproject.trill.dataplane.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;

/** The address from which a port sends. */
public final class PortAddresses {
    private static final long LOCAL_UNICAST = 0x0200_0000_0000L;
    private static final long FREE_BITS = 0x00FF_FFFF_FFFFL;

    private PortAddresses() {}

    /** A port that has no usable address gets one that is the same on every node. */
    public static MacAddress of(DeviceId device, PortNumber port, @Nullable String given) {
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
