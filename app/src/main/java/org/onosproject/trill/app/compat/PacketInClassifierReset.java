package org.onosproject.trill.app.compat;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.NetworkConfigService;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.app.store.FormerSettings;

/**
 * ONOS sorts an OpenFlow switch's packet-ins into queues by Ethertype, and closes the connection
 * when it meets a frame that it cannot parse. So one truncated frame from a station would cut its
 * switch off. With no classifier ONOS does not look, and it also keeps the frames in order.
 */
@Workaround(versions = "2.5 to 2.7")
public final class PacketInClassifierReset {
    private static final String DEVICES = "devices";
    private static final String KEY = "classifiers";

    private final NetworkConfigService configs;
    private final FormerSettings former;

    public PacketInClassifierReset(NetworkConfigService configs, FormerSettings former) {
        this.configs = configs;
        this.former = former;
    }

    /**
     * Each node gives a switch the default ones when it first meets it, so call this repeatedly.
     */
    public void clear(DeviceId device) {
        JsonNode present = read(device);
        if (present != null && present.size() > 0) {
            former.add(KEY + "/" + device, present.toString());
            configs.applyConfig(DEVICES, device, KEY, JsonNodeFactory.instance.arrayNode());
        }
    }

    /** If the former ones are not known, ONOS gives the switch its own when it next connects. */
    public void restore(DeviceId device) {
        JsonNode present = read(device);
        if (present != null && present.size() == 0) {
            former.get(KEY + "/" + device)
                    .map(json -> Documents.parse(json.getBytes(UTF_8), Documents.MAX_BYTES))
                    .ifPresentOrElse(
                            classifiers -> configs.applyConfig(DEVICES, device, KEY, classifiers),
                            () -> configs.removeConfig(device, type()));
            former.remove(KEY + "/" + device);
        }
    }

    @SuppressWarnings("unchecked") // ONOS gives the class raw.
    private Class<Config<DeviceId>> type() {
        return (Class<Config<DeviceId>>) configs.getConfigClass(DEVICES, KEY);
    }

    private @Nullable JsonNode read(DeviceId device) {
        Class<Config<DeviceId>> type = type();
        Config<DeviceId> present = type == null ? null : configs.getConfig(device, type);
        return present == null ? null : present.node();
    }
}
