package org.onosproject.trill.app.compat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import org.onosproject.net.DeviceId;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.NetworkConfigService;

/**
 * ONOS sorts an OpenFlow switch's packet-ins into queues by Ethertype, and closes the connection
 * when it meets a frame that it cannot parse. So one truncated frame from a station would cut its
 * switch off. With no classifier ONOS does not look, and it also keeps the frames in order.
 */
@Workaround(versions = "2.5 to 2.7")
public final class PacketInClassifierReset {
    private static final String DEVICES = "devices";
    private static final String KEY = "classifiers";

    private PacketInClassifierReset() {}

    /**
     * Each node gives a switch the default ones when it first meets it, so call this repeatedly.
     */
    @SuppressWarnings("unchecked") // ONOS gives the class raw.
    public static void clear(NetworkConfigService configs, DeviceId device) {
        Class<Config<DeviceId>> type =
                (Class<Config<DeviceId>>) configs.getConfigClass(DEVICES, KEY);
        Config<DeviceId> present = type == null ? null : configs.getConfig(device, type);
        if (present != null && present.node().size() > 0) {
            configs.applyConfig(DEVICES, device, KEY, JsonNodeFactory.instance.arrayNode());
        }
    }
}
