package org.onosproject.trill.core.campus;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.collect.SetMultimap;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.lsdb.LabelMoveGuard;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;

/** Finds the switches that a label or a gate waits for. It is valid until the next event. */
final class SwitchWaits {
    private final RBridges rbridges;
    private final Planner planner;
    private final RBridgeViews views;
    private final UnconfirmedEntries unconfirmed;
    private final Supplier<Set<DeviceId>> unsettled;
    private final Supplier<Boolean> trunksMayForm;
    private final Supplier<SetMultimap<Label, RBridge>> leftOpen;

    SwitchWaits(
            RBridges rbridges,
            Planner planner,
            RBridgeViews views,
            UnconfirmedEntries unconfirmed,
            Convergence convergence,
            LabelMoveGuard labelMoves) {
        this.rbridges = rbridges;
        this.planner = planner;
        this.views = views;
        this.unconfirmed = unconfirmed;
        leftOpen = Suppliers.memoize(labelMoves::leftOpen);
        unsettled = Suppliers.memoize(unconfirmed::unsettled);
        trunksMayForm =
                Suppliers.memoize(
                        () ->
                                convergence.isForming()
                                        || rbridges.ports().anyMatch(SwitchWaits::mayBecomeTrunk));
    }

    private static boolean mayBecomeTrunk(Port port) {
        return port.needsRules() && port.mayBeTrunk() && port.isListening() && !port.carriesTrill();
    }

    /** Waits for a switch to be up. Returns whether it is. */
    boolean addPresence(RBridge rbridge, Awaited awaited) {
        if (!rbridge.isSynchronized()) {
            awaited.add(rbridge.device(), "is " + TrillJson.word(views.state(rbridge)));
        }
        return rbridge.isSynchronized();
    }

    /**
     * The same, and for it to take all its rules. Its confirmation does not say which it has
     * refused.
     */
    boolean addSwitch(RBridge rbridge, Awaited awaited) {
        if (addPresence(rbridge, awaited) && rbridge.lacksRules()) {
            awaited.add(rbridge.device(), "has refused some rules of its plan");
        }
        return rbridge.isSynchronized();
    }

    void addGate(RBridge rbridge, PortNumber port, int vlan, Awaited awaited) {
        if (addSwitch(rbridge, awaited)) {
            addEntry(rbridge.device(), PlanKey.ingress(port, vlan), awaited);
        }
    }

    /**
     * Waits for the switches that carry a label or are giving it up, and for the paths between
     * those that serve it.
     *
     * @param whole if this is false, the faults of the switches that serve the label are left to
     *     their own endpoints
     */
    void addLabel(Label label, boolean whole, Awaited awaited) {
        PlanKey key = PlanKey.flood(label, Optional.empty());
        Map<RBridge, Optional<Flood>> carriers = new LinkedHashMap<>();
        List<RBridge> serving = new ArrayList<>();
        for (DeviceId device : planner.carriers(label)) {
            RBridge carrier = rbridges.get(device).orElseThrow();
            Optional<Flood> flood = planner.entry(device, key).map(Flood.class::cast);
            boolean serves = flood.filter(Flood::served).isPresent();
            boolean needed = whole || !serves;
            if (needed ? addSwitch(carrier, awaited) : carrier.isSynchronized()) {
                carriers.put(carrier, flood);
                addEntry(device, floodKey(carrier, label), awaited);
                if (serves) {
                    serving.add(carrier);
                }
            }
        }
        unsettled.get().forEach(device -> addEntry(device, key, awaited));
        if (whole) {
            leftOpen.get().get(label).forEach(former -> addPresence(former, awaited));
        }
        if (serving.size() > 1
                || (!serving.isEmpty() && !planner.foreignMembers(label).isEmpty())) {
            addPaths(label, carriers, serving, awaited);
        }
    }

    /** A single-tag RBridge carries all of (X.*) by its entry for VLAN X. */
    private static PlanKey floodKey(RBridge carrier, Label label) {
        boolean byFirstTag = carrier.config().singleTag() && VlanSet.isVlan(label.high());
        return PlanKey.flood(byFirstTag ? Label.vlan(label.high()) : label, Optional.empty());
    }

    private void addPaths(
            Label label,
            Map<RBridge, Optional<Flood>> carriers,
            List<RBridge> serving,
            Awaited awaited) {
        DeviceId first = serving.get(0).device();
        if (serving.stream().anyMatch(other -> !planner.reaches(first, other.device(), label))
                && trunksMayForm.get()) {
            awaited.add("no trunks join its switches yet");
        }
        Map<DeviceId, Nickname> members = new LinkedHashMap<>();
        serving.forEach(own -> members.put(own.device(), own.nickname()));
        planner.foreignMembers(label)
                .forEach(node -> members.put(node.device(), requireNonNull(node.nickname())));
        carriers.forEach(
                (carrier, flood) -> {
                    if (planner.rollingOut() || unsettled.get().contains(carrier.device())) {
                        members.forEach(
                                (other, nickname) ->
                                        addPath(
                                                label,
                                                carrier.device(),
                                                flood,
                                                other,
                                                nickname,
                                                awaited));
                    }
                });
    }

    /** Waits for a switch's route to another RBridge, and for its reverse path from there. */
    private void addPath(
            Label label,
            DeviceId device,
            Optional<Flood> flood,
            DeviceId other,
            Nickname nickname,
            Awaited awaited) {
        if (other.equals(device) || !planner.reaches(device, other, label)) {
            return;
        }
        List<PlanKey> keys = new ArrayList<>(List.of(PlanKey.route(nickname)));
        flood.ifPresent(
                present -> keys.add(PlanKey.reversePath(present.tree().number(), nickname)));
        for (PlanKey key : keys) {
            if (planner.rollingOut() && planner.entry(device, key).isEmpty()) {
                awaited.add(Convergence.ROLLING_OUT);
            }
            addEntry(device, key, awaited);
        }
    }

    /** A switch that is not up counts only where the caller needs it. */
    private void addEntry(DeviceId device, PlanKey key, Awaited awaited) {
        if (unsettled.get().contains(device)
                && rbridges.get(device).filter(RBridge::isSynchronized).isPresent()) {
            awaited.addConfirmation(device, unconfirmed.settledAt(device, key));
        }
    }
}
