package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;

/**
 * Lists the ports of each switch, up or not, and logs their changes. It holds only what the switch
 * last listed, so a deleted port uses no memory.
 */
final class PortInventory {
    private final Context context;
    private final RBridges rbridges;
    private final Map<DeviceId, Map<PortNumber, MacAddress>> listed = new HashMap<>();
    private final ServedPorts served;

    PortInventory(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
        served = new ServedPorts(context, rbridges);
    }

    /** Those of the ports that have faced stations. */
    ServedPorts served() {
        return served;
    }

    /** Call it before the links hear of the connection. */
    void connected(DeviceId device, Set<PortNumber> up, Map<PortNumber, MacAddress> all) {
        listed.put(device, ImmutableMap.copyOf(all));
        served.forgetIf(port -> port.deviceId().equals(device) && !isListed(port));
        Sets.difference(all.keySet(), up)
                .forEach(number -> changing(new ConnectPoint(device, number), false));
    }

    /** Returns the ports that have been deleted. */
    List<ConnectPoint> list(DeviceId device, Map<PortNumber, MacAddress> all) {
        List<ConnectPoint> deleted =
                Sets.difference(portsOf(device).keySet(), all.keySet()).stream()
                        .map(number -> new ConnectPoint(device, number))
                        .collect(toImmutableList());
        deleted.forEach(port -> log(port, "deleted", "was deleted from its switch"));
        deleted.forEach(served::forget);
        listed.put(device, ImmutableMap.copyOf(all));
        return deleted;
    }

    /** Call it before the links hear of the change. */
    void changing(ConnectPoint port, boolean up) {
        if (up != isUp(port)) {
            log(port, up ? "up" : "down", up ? "is up" : "is down");
        }
    }

    /** The port's number has passed to an interface with another name. */
    void replaced(ConnectPoint port, String before, String after) {
        log(port, "renamed", "was " + before + ", and is now " + after);
    }

    private void log(ConnectPoint port, String action, String message) {
        context.log(EventView.Kind.PORT, action, TrillJson.text(port), message);
    }

    /** Forgets the switches that the campus has forgotten. */
    void prune() {
        listed.keySet().removeIf(device -> rbridges.get(device).isEmpty());
        served.forgetIf(port -> rbridges.get(port.deviceId()).isEmpty());
    }

    private Map<PortNumber, MacAddress> portsOf(DeviceId device) {
        return listed.getOrDefault(device, Map.of());
    }

    /** Whether the campus holds the port, or its switch has listed it, up or not. */
    boolean exists(ConnectPoint port) {
        return rbridges.port(port).isPresent() || isListed(port);
    }

    boolean isListed(ConnectPoint port) {
        return portsOf(port.deviceId()).containsKey(port.port());
    }

    boolean isUp(ConnectPoint port) {
        return rbridges.port(port).filter(Port::isUp).isPresent();
    }

    /** A bridge's own interface is usually down, so it counts only if it is configured. */
    Map<ConnectPoint, MacAddress> down() {
        Map<ConnectPoint, MacAddress> down = new HashMap<>();
        listed.forEach(
                (device, ports) ->
                        ports.forEach(
                                (number, mac) -> down.put(new ConnectPoint(device, number), mac)));
        down.keySet()
                .removeIf(
                        port ->
                                isUp(port)
                                        || (port.port().equals(PortNumber.LOCAL)
                                                && !context.config().ports().containsKey(port)));
        return down;
    }

    /** A sentence about a port that is not up. */
    String whyNotUp(ConnectPoint port) {
        boolean missing = listed.containsKey(port.deviceId()) && !isListed(port);
        return TrillJson.text(port) + (missing ? " does not exist on its switch" : " is down");
    }
}
