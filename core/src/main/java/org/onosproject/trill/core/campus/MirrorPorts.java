package org.onosproject.trill.core.campus;

import java.util.List;
import java.util.Optional;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.MirrorConfig;
import org.onosproject.trill.api.config.MirrorReader;
import org.onosproject.trill.api.config.MirrorSource;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.ImmutableMirror;
import org.onosproject.trill.core.plan.Mirror;

/**
 * Finds the ports that a mirror or a capture means now, and says why they cannot be used. The
 * configuration's reader has made what checks it can, but only a switch tells which number has
 * which name.
 */
final class MirrorPorts {
    private final Context context;
    private final RBridges rbridges;
    private final PortBindings bindings;
    private final PortInventory inventory;

    MirrorPorts(
            Context context, RBridges rbridges, PortBindings bindings, PortInventory inventory) {
        this.context = context;
        this.rbridges = rbridges;
        this.bindings = bindings;
        this.inventory = inventory;
    }

    /** Gives the port's switch by ID, since a switch's name may change or go. */
    ConnectPoint withSwitchId(ConnectPoint given) {
        return bindings.switches().resolve(given);
    }

    /** The one port that has this number or name. Its switch is given by ID. */
    Optional<ConnectPoint> find(ConnectPoint given) {
        List<ConnectPoint> found = bindings.find(given);
        return found.size() == 1 && inventory.exists(found.get(0))
                ? Optional.of(found.get(0))
                : Optional.empty();
    }

    /** Why {@link #find} finds nothing. */
    String whyAbsent(ConnectPoint given) {
        if (!isConnected(given.deviceId())) {
            return given.deviceId() + " is not a connected switch of the campus";
        }
        return bindings.find(given).size() > 1
                ? "several ports of the switch are " + TrillJson.text(given)
                : TrillJson.text(given) + " does not exist on its switch";
    }

    boolean isConnected(DeviceId device) {
        return rbridges.isConnected(device);
    }

    boolean lacksRules(DeviceId device) {
        return rbridges.get(device).filter(RBridge::lacksRules).isPresent();
    }

    /** Why the frames of a port that exists cannot be copied. */
    Optional<String> whyNoSource(ConnectPoint port, int vlan) {
        DeviceId device = port.deviceId();
        if (lacksRules(device)) {
            return Optional.of(device + " has refused rules, so it is given none to copy frames");
        }
        // A trunk's first tag is no endpoint's VLAN, and many tenants' frames may have the same.
        boolean trunk =
                context.config().port(port).mode() == PortConfig.Mode.HYBRID || carriesTrunk(port);
        return trunk && vlan != VlanSet.NO_VLAN
                ? Optional.of(
                        TrillJson.text(port)
                                + " carries a trunk, whose frames cannot be chosen by VLAN")
                : Optional.empty();
    }

    /** Why a port that exists must not send copies. */
    Optional<String> whyNoTarget(ConnectPoint port) {
        CampusConfig config = context.config();
        String target = "the target " + TrillJson.text(port);
        if (bindings.isAmbiguous(port)) {
            return Optional.of(target + " is also meant by a tenant, or by another entry of ports");
        }
        Optional<String> inUse =
                MirrorReader.whyInUse(
                        port, config.port(port), config.portsWithOwnMode().contains(port));
        if (inUse.isPresent()) {
            return inUse;
        }
        if (carriesTrunk(port)) {
            return Optional.of(target + " is an end of a trunk");
        }
        Port present = rbridges.port(port).filter(Port::isUp).orElse(null);
        if (present == null) {
            return Optional.of(target + " is down");
        }
        return present.gates().mayBeOpen().isEmpty()
                ? Optional.empty()
                : Optional.of(target + " has not yet confirmed that its gates are shut");
    }

    /** The target of a mirror that {@link #whyNoTarget} has nothing against. */
    Port target(MirrorConfig mirror) {
        return find(mirror.to()).flatMap(rbridges::port).orElseThrow();
    }

    private boolean carriesTrunk(ConnectPoint port) {
        return rbridges.port(port)
                .filter(at -> !at.trunk().mayAccept().isEmpty() || at.config().peering())
                .isPresent();
    }

    /** The plan for a source that has turned out to be this port. */
    Mirror plan(MirrorSource source, ConnectPoint port, PortNumber target) {
        int vlan = source.vlan();
        boolean untagged =
                vlan != VlanSet.NO_VLAN && vlan == context.config().port(port).untagged();
        return ImmutableMirror.of(port.port(), vlan, untagged, source.direction(), target);
    }
}
