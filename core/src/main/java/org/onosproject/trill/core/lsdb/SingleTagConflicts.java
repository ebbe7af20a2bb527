package org.onosproject.trill.core.lsdb;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableConflictView;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;

/**
 * Keeps (X.Y) and a single-tag edge's VLAN X from being in service together: that edge would egress
 * the label into its VLAN, and let its stations forge it (labelling draft, sections 3, 4.1 and
 * 4.3).
 */
public final class SingleTagConflicts implements BlockingRule {
    private final Context context;
    private final RBridges rbridges;
    private final Fencing fencing;
    private final Supplier<Map<String, VlanSet>> foreignEdges;
    private Map<String, VlanSet> edges = Map.of();
    private VlanSet announced = VlanSet.NONE;

    /** The announced values of X for which a gate of some (X.Y) may still be open. */
    private VlanSet draining = VlanSet.NONE;

    /** The supplier gives the VLANs that each foreign single-tag RBridge announces. */
    public SingleTagConflicts(
            Context context,
            RBridges rbridges,
            Fencing fencing,
            Supplier<Map<String, VlanSet>> foreignEdges) {
        this.context = context;
        this.rbridges = rbridges;
        this.fencing = fencing;
        this.foreignEdges = foreignEdges;
    }

    /** Whether it is waiting for gates to shut. */
    public boolean isDraining() {
        return !draining.isEmpty();
    }

    /** Recomputes which labels and VLANs are blocked. Returns true if that changed. */
    public boolean update() {
        edges = context.config().profile().labelsLookLikeVlans() ? singleTagEdges() : Map.of();
        VlanSet before = announced;
        VlanSet wasDraining = draining;
        announced = edges.values().stream().reduce(VlanSet.NONE, VlanSet::union);
        draining = announced.isEmpty() ? VlanSet.NONE : announced.intersect(highPartsInUse());
        logIfInUse(
                announced.minus(before),
                "shut",
                "out of service: a single-tag edge announces VLAN X");
        logIfInUse(before.minus(announced), "reopened", "back in service");
        return !announced.equals(before) || !draining.equals(wasDraining);
    }

    private Map<String, VlanSet> singleTagEdges() {
        Map<String, VlanSet> found = new TreeMap<>(foreignEdges.get());
        context.config()
                .rbridges()
                .forEach(
                        (device, config) ->
                                rbridges.get(device)
                                        .filter(rbridge -> config.singleTag())
                                        .ifPresent(
                                                rbridge ->
                                                        found.put(
                                                                device.toString(),
                                                                rbridge.ports().stream()
                                                                        .map(
                                                                                port ->
                                                                                        port.gates()
                                                                                                .appointed()
                                                                                                .union(
                                                                                                        port.gates()
                                                                                                                .mayBeOpen()))
                                                                        .reduce(
                                                                                VlanSet.NONE,
                                                                                VlanSet::union))));
        return found;
    }

    private VlanSet highPartsInUse() {
        return VlanSet.of(
                rbridges.all().stream()
                        .filter(rbridge -> !fencing.isFenced(rbridge))
                        .flatMap(rbridge -> rbridge.ports().stream())
                        .flatMap(
                                port ->
                                        Stream.concat(
                                                labels(port.config(), port.gates().open()),
                                                port.gates().closing().stream()
                                                        .flatMap(
                                                                each ->
                                                                        labels(
                                                                                each.config(),
                                                                                each.vlans()))))
                        .mapToInt(Label::high)
                        .filter(VlanSet::isVlan));
    }

    private static Stream<Label> labels(PortConfig config, VlanSet vlans) {
        return config.labels().entrySet().stream()
                .filter(entry -> vlans.contains(entry.getKey()))
                .map(Map.Entry::getValue);
    }

    private void logIfInUse(VlanSet highParts, String action, String news) {
        if (!highParts.isEmpty()) {
            mappedInto(highParts)
                    .keySet()
                    .forEach(
                            vlan ->
                                    context.log(
                                            EventView.Kind.CONFLICT,
                                            action,
                                            vlan + ".*",
                                            "labels (X.Y) with X = " + vlan + " are " + news));
        }
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        if (!context.config().profile().labelsLookLikeVlans()) {
            return List.of();
        }
        if (port.rbridge().config().singleTag()) {
            return List.of(
                    BlockReason.waiting(
                            VlanSet.ALL.minus(announced).union(draining),
                            "labels with this VLAN as their high part are not yet out of service"));
        }
        List<BlockReason> blocks = new ArrayList<>();
        edges.forEach(
                (edge, vlans) ->
                        blocks.add(
                                BlockReason.of(
                                        port.gates()
                                                .appointed()
                                                .filter(
                                                        vlan ->
                                                                conflicts(
                                                                        port.config().label(vlan),
                                                                        vlans)),
                                        ForwarderView.State.CONFLICT,
                                        "the single-tag edge "
                                                + edge
                                                + " announces the VLAN that is the label's high part")));
        return blocks;
    }

    private static boolean conflicts(Label label, VlanSet vlans) {
        return label.isFine() && vlans.contains(label.high());
    }

    /** Each conflict, with both parties. */
    public List<ConflictView> views() {
        List<ConflictView> views = new ArrayList<>();
        mappedInto(announced)
                .forEach(
                        (vlan, endpoints) ->
                                views.add(
                                        ImmutableConflictView.builder()
                                                .vlan(vlan)
                                                .announcedBy(
                                                        Maps.filterValues(
                                                                        edges,
                                                                        vlans ->
                                                                                requireNonNull(
                                                                                                vlans)
                                                                                        .contains(
                                                                                                vlan))
                                                                .keySet())
                                                .labels(new TreeSet<>(endpoints.values()))
                                                .endpoints(endpoints.keySet())
                                                .build()));
        return views;
    }

    /** By X, the endpoints that we are appointed for and that map to some (X.Y). */
    private Map<Integer, Map<Endpoint, Label>> mappedInto(VlanSet highParts) {
        Map<Integer, Map<Endpoint, Label>> found = new TreeMap<>();
        if (!highParts.isEmpty()) {
            rbridges.ports()
                    .forEach(
                            port ->
                                    port.config()
                                            .labels()
                                            .forEach(
                                                    (vlan, label) -> {
                                                        if (conflicts(label, highParts)
                                                                && port.gates()
                                                                        .appointed()
                                                                        .contains(vlan)) {
                                                            found.computeIfAbsent(
                                                                            label.high(),
                                                                            high ->
                                                                                    new TreeMap<>(
                                                                                            Endpoint
                                                                                                    .ORDER))
                                                                    .put(
                                                                            Endpoint.of(
                                                                                    port.id(),
                                                                                    vlan),
                                                                            label);
                                                        }
                                                    }));
        }
        return found;
    }
}
