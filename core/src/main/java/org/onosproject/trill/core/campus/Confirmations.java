package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static java.util.Comparator.comparing;

import java.util.List;
import java.util.Map;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.lsdb.LabelMoveGuard;
import org.onosproject.trill.core.lsdb.SingleTagConflicts;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.core.plan.Planner;

/** Says how far the switches have come with single tenants, endpoints and changes. */
public final class Confirmations {
    final UnconfirmedEntries unconfirmed;
    final NewPorts newPorts;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final PortInventory inventory;
    private final PortNames names;
    private final PortBindings bindings;
    private final ForwardingStateController forwardingState;
    private final SingleTagConflicts conflicts;
    private final LabelMoveGuard labelMoves;
    private final RBridgeViews rbridgeViews;
    private final Convergence convergence;
    private boolean ticked;

    Confirmations(
            Context context,
            RBridges rbridges,
            Planner planner,
            PortInventory inventory,
            PortNames names,
            PortBindings bindings,
            ForwardingStateController forwardingState,
            SingleTagConflicts conflicts,
            LabelMoveGuard labelMoves,
            RBridgeViews rbridgeViews) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.inventory = inventory;
        this.names = names;
        this.bindings = bindings;
        this.forwardingState = forwardingState;
        this.conflicts = conflicts;
        this.labelMoves = labelMoves;
        this.rbridgeViews = rbridgeViews;
        convergence = new Convergence(context, rbridges, forwardingState, planner);
        unconfirmed = new UnconfirmedEntries(context, rbridges);
        newPorts = new NewPorts(rbridges, inventory, bindings, planner, convergence, unconfirmed);
    }

    void tick() {
        unconfirmed.tick();
        ticked = true;
    }

    void flushed(List<PlanUpdate> updates) {
        updates.forEach(unconfirmed::sent);
        newPorts.followSwitchNames();
        if (ticked) {
            ticked = false;
            newPorts.update();
        }
    }

    /** Rises whenever a switch confirms more than stations and groups. */
    public long count() {
        return unconfirmed.confirmations();
    }

    /** Call it after a flush. */
    public TenantProgress tenants() {
        SwitchWaits switches = switchWaits();
        return new TenantProgress(
                context,
                rbridges,
                inventory,
                bindings,
                newPorts,
                conflicts,
                switches,
                gateWaits(switches));
    }

    public ChangeProgress follow(ChangeScope scope) {
        return new ChangeProgress(
                scope,
                rbridges,
                planner,
                bindings,
                convergence,
                unconfirmed,
                this::switchWaits,
                this::gateWaits);
    }

    private SwitchWaits switchWaits() {
        return new SwitchWaits(
                rbridges, planner, rbridgeViews, unconfirmed, convergence, labelMoves);
    }

    private GateWaits gateWaits(SwitchWaits switches) {
        return new GateWaits(context, forwardingState, switches);
    }

    /** The switches of all RBridges, in order. */
    public List<DeviceId> switches() {
        return rbridges.all().stream()
                .map(RBridge::device)
                .sorted(comparing(DeviceId::toString))
                .collect(toImmutableList());
    }

    /** The ports that carry trunks now, each with its name or {@link PortSelector#NO_NAME}. */
    public Map<ConnectPoint, String> trunkPorts() {
        return rbridges.ports()
                .filter(port -> port.carriesTrill() && !port.facesStations())
                .collect(toImmutableMap(Port::id, port -> names.lastName(port.id())));
    }
}
