package org.onosproject.trill.core.link.liveness;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;

/**
 * Recognises a switch that returns under another device ID, as when its datapath ID is changed.
 *
 * <p>Under its old ID it would stay for ever: it seems to have lost the controller and to go on
 * forwarding, since its ports answer echoes. So a new switch that has the port addresses of an old
 * one is presumed to be its successor. Cloned machines can share addresses too, so the presumption
 * opens no gate. The old switch is forgotten only once each of its links has shown the successor's
 * port in the place of its own.
 *
 * <p>The configuration names ports by device ID. With default settings the successor's ports would
 * put every tenant's stations in VLAN 1, so they stay shut until the configuration names them.
 */
public final class Renaming implements BlockingRule {
    /** After this many probe intervals, no loop of an ended connection counts as recent. */
    private static final int OVERLAP = 8;

    private final Context context;
    private final RBridges rbridges;

    public Renaming(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
    }

    /** A switch that the campus did not know has connected, with these ports. */
    public void arrived(RBridge arrival, Map<PortNumber, MacAddress> ports) {
        Map<MacAddress, PortNumber> byAddress = new HashMap<>();
        ports.forEach((number, mac) -> byAddress.put(mac, number));
        for (RBridge other : rbridges.all()) {
            // The address of a bridge's own interface is made from its device ID.
            List<Port> physical =
                    other.ports().stream()
                            .filter(port -> !port.number().isLogical())
                            .collect(toImmutableList());
            long shared =
                    physical.stream()
                            .map(Port::mac)
                            .distinct()
                            .filter(byAddress::containsKey)
                            .count();
            if (other != arrival && shared > 0 && 2 * shared >= physical.size()) {
                presumeSuccessor(other, arrival, byAddress);
            }
        }
    }

    private void presumeSuccessor(
            RBridge old, RBridge successor, Map<MacAddress, PortNumber> byAddress) {
        old.setSuccessor(successor);
        Map<PortNumber, ConnectPoint> names = new HashMap<>();
        old.formerNames().forEach((port, name) -> names.put(PortNumber.portNumber(port), name));
        portsNamedOnlyOn(old.device(), successor.device())
                .forEach(port -> names.put(port, new ConnectPoint(old.device(), port)));
        names.forEach(
                (number, name) -> {
                    Port port = old.port(number.toLong());
                    PortNumber now =
                            port == null ? number : byAddress.getOrDefault(port.mac(), number);
                    successor.formerNames().put(now.toLong(), name);
                });
        configure(successor);
    }

    /**
     * Stops presuming a successor if the old switch responds again. Then the two are different
     * switches, or the ID has been changed back. Returns the former successor.
     */
    public Optional<RBridge> withdrawSuccessor(RBridge rbridge) {
        RBridge presumed = rbridge.successor();
        if (presumed == null
                || !rbridge.isResponsive()
                || (presumed.isConnected() && !presumed.isResponsive())
                || presumed.connectedFor() < OVERLAP * context.probeInterval()) {
            return Optional.empty();
        }
        rbridge.setSuccessor(null);
        presumed.formerNames().values().removeIf(name -> name.deviceId().equals(rbridge.device()));
        if (!presumed.isConnected()) {
            presumeSuccessor(
                    presumed,
                    rbridge,
                    rbridge.ports().stream()
                            .collect(
                                    toImmutableMap(
                                            Port::mac, Port::number, (first, second) -> first)));
        }
        return Optional.of(presumed);
    }

    /** Drops the former names that the configuration no longer has, or has replaced. */
    public void configure(RBridge rbridge) {
        Map<DeviceId, Set<PortNumber>> kept = new HashMap<>();
        Map<DeviceId, Set<PortNumber>> replaced = new HashMap<>();
        for (ConnectPoint former : rbridge.formerNames().values()) {
            kept.computeIfAbsent(former.deviceId(), old -> portsNamedOnlyOn(old, rbridge.device()));
            replaced.computeIfAbsent(
                    former.deviceId(), old -> portsNamedOnlyOn(rbridge.device(), old));
        }
        rbridge.formerNames()
                .entrySet()
                .removeIf(
                        each -> {
                            DeviceId old = each.getValue().deviceId();
                            return !kept.getOrDefault(old, Set.of())
                                            .contains(each.getValue().port())
                                    || replaced.getOrDefault(old, Set.of())
                                            .contains(PortNumber.portNumber(each.getKey()));
                        });
    }

    /**
     * The numbers, names, ranges and patterns that the configuration uses for one switch and not
     * for the other.
     */
    private Set<PortNumber> portsNamedOnlyOn(DeviceId device, DeviceId other) {
        SwitchNames switches = SwitchNames.of(context.config());
        return context.config().selectors().stream()
                .filter(
                        port ->
                                switches.covers(port.deviceId(), device)
                                        && !switches.covers(port.deviceId(), other))
                .map(ConnectPoint::port)
                .collect(toImmutableSet());
    }

    /**
     * Whether the port's successor has appeared on its link. The successor holds none of the old
     * rules.
     */
    public static boolean isReplaced(Port old) {
        return old.link().ports().stream()
                .anyMatch(next -> old.isSucceededBy(next) && next.rbridge().isSynchronized());
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        ConnectPoint former = port.rbridge().formerNames().get(port.number().toLong());
        return former == null ? List.of() : List.of(stillCalled(former));
    }

    public static BlockReason stillCalled(ConnectPoint former) {
        return BlockReason.of(
                VlanSet.ALL,
                ForwarderView.State.CONFLICT,
                "the configuration still calls this port " + TrillJson.text(former));
    }
}
