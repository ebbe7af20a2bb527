package org.onosproject.trill.app.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.onosproject.net.DeviceId;

/**
 * Which meter enforces which policer. ONOS chooses a meter's ID and gives it no name, and a rule
 * can be adopted only if it names the same meter again.
 */
public final class MeterIds {
    private final JsonConsistentMap map;

    MeterIds(JsonConsistentMap map) {
        this.map = map;
    }

    /** By the policer's name. Nothing, unless the switch may hold rules that this cluster wrote. */
    public Optional<Map<String, Long>> read(DeviceId device) {
        return map.get(device.toString(), JsonNode.class)
                .map(
                        stored -> {
                            Map<String, Long> ids = new HashMap<>();
                            stored.fields()
                                    .forEachRemaining(
                                            field ->
                                                    ids.put(
                                                            field.getKey(),
                                                            field.getValue().asLong()));
                            return ids;
                        });
    }

    public void write(DeviceId device, Map<String, Long> ids) {
        map.put(device.toString(), ids);
    }

    /** The switch holds nothing of ours any more. */
    public void remove(DeviceId device) {
        map.remove(device.toString());
    }
}
