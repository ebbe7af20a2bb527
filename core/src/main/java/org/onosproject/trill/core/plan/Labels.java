package org.onosproject.trill.core.plan;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Multiset;
import com.google.common.collect.RangeSet;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.route.Forest;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Renumbering;

/** The attachments, stations and groups of all labels, and the entries that follow from them. */
final class Labels {
    private final Switches switches;
    private final Floods floods;
    private final Map<Label, LabelPlan> plans = new HashMap<>();
    private final Map<Endpoint, Attachment> attachments = new HashMap<>();

    /** Each label, once for each of its attachments. */
    private final Multiset<Label> attached = HashMultiset.create();

    private final Map<DeviceId, Multiset<Label>> attachedAt = new HashMap<>();
    private final ForeignInterests interests;
    private final TransitLabels transit;
    private Set<Label> foreignChanges = new LinkedHashSet<>();
    private Set<LabelPlan> changed = new LinkedHashSet<>();
    private Set<Endpoint> changedGates = new LinkedHashSet<>();

    Labels(Switches switches, TreeRollout rollout) {
        this.switches = switches;
        floods = new Floods(switches, rollout);
        interests = new ForeignInterests(switches.routing().graph());
        transit = new TransitLabels(switches, interests);
    }

    void setForeignInterests(Map<DeviceId, RangeSet<Label>> next) {
        interests.set(next);
    }

    ForeignMembers foreignMembers(Label label) {
        return interests.of(label);
    }

    boolean exceedsForeignLabels() {
        return transit.exceeded();
    }

    Set<Label> takeForeignChanges() {
        Set<Label> taken = foreignChanges;
        foreignChanges = new LinkedHashSet<>();
        return taken;
    }

    /** A new set of the indexes of all RBridges that serve a label, as flushed. */
    Set<Integer> members(Label label) {
        Set<Integer> members = new TreeSet<>();
        interests.of(label).indexes().forEach(members::add);
        Graph graph = switches.routing().graph();
        for (DeviceId device : get(label).map(Labels::flushedMembers).orElse(Set.of())) {
            members.add(graph.indexOf(device));
        }
        return members;
    }

    /** The same for any of the labels (X.*). */
    Set<Integer> membersWithFirstTag(int high) {
        Set<Integer> members = new TreeSet<>();
        interests.forEachRun(
                LabelRanges.withFirstTag(high, high),
                (run, foreign) -> foreign.indexes().forEach(members::add));
        attached().stream()
                .filter(label -> label.isFine() && label.high() == high)
                .forEach(label -> members.addAll(members(label)));
        return members;
    }

    void attach(Attachment attachment) {
        Endpoint at = attachment.endpoint();
        if (!attachment.equals(attachments.get(at))) {
            detach(at);
            attachments.put(at, attachment);
            attached.add(attachment.label());
            attachedAt
                    .computeIfAbsent(at.port().deviceId(), device -> HashMultiset.create())
                    .add(attachment.label());
            markStale(touch(attachment.label())).attachments.put(at, attachment);
            changedGates.add(at);
        }
    }

    void detach(Endpoint at) {
        Attachment old = attachments.remove(at);
        if (old != null) {
            attached.remove(old.label());
            requireNonNull(attachedAt.get(at.port().deviceId())).remove(old.label());
            markStale(touch(old.label())).attachments.remove(at);
            changedGates.add(at);
        }
    }

    void moveStation(Label label, MacAddress mac, Optional<Endpoint> to) {
        touch(label).stations.move(mac, to);
    }

    LabelStations stations(Label label) {
        return touch(label).stations;
    }

    void putGroup(Label label, MacAddress group, Set<Endpoint> receivers) {
        LabelPlan plan = touch(label);
        if (!receivers.equals(plan.groups.put(group, ImmutableSet.copyOf(receivers)))) {
            plan.changedGroups.add(group);
        }
    }

    void removeGroup(Label label, MacAddress group) {
        LabelPlan plan = touch(label);
        if (plan.groups.remove(group) != null) {
            plan.changedGroups.add(group);
        }
    }

    Optional<LabelPlan> get(Label label) {
        return Optional.ofNullable(plans.get(label));
    }

    Set<Label> attached() {
        return attached.elementSet();
    }

    Set<Label> attachedAt(DeviceId device) {
        Multiset<Label> there = attachedAt.get(device);
        return there == null ? Set.of() : there.elementSet();
    }

    /** Replans every label. Call it after a change of an RBridge's names or of the settings. */
    void replanAll(int serialUnicast) {
        floods.reset(serialUnicast);
        interests.reset(switches.routing().graph());
        transit.followTrees();
        plans.values().forEach(this::markStale);
        changedGates.addAll(attachments.keySet());
    }

    /**
     * Replans the labels that have a member that has joined or left, or whose place in the label's
     * tree has changed. That is enough after a comparable change.
     */
    void replanMoved(RoutingChange change) {
        Routing routing = switches.routing();
        Routing earlier = change.earlier();
        Renumbering renumbering = change.renumbering();
        Forest forest = routing.forest();
        if (!renumbering.isIdentity()) {
            followRBridges(change);
        }
        BitSet unsettled = new BitSet();
        for (int index = 0; index < routing.graph().size(); index++) {
            int old = renumbering.former(index);
            unsettled.set(
                    index,
                    old != Renumbering.ABSENT && !forest.choosesLike(index, earlier.forest(), old));
        }
        BitSet moved = (BitSet) unsettled.clone();
        forest.trees().forEach(tree -> moved.or(change.moved(tree)));
        if (!moved.isEmpty()) {
            transit.followTrees();
        }
        unsettled.or(routing.paths().deliveryChangedSince(earlier.paths(), renumbering));
        moved.or(unsettled);
        for (int index : moved.stream().toArray()) {
            for (Label label : attachedAt(routing.graph().node(index).device())) {
                // A foreign member may choose any tree.
                if (unsettled.get(index)
                        || routing.graph().standard()
                        || change.moved(forest.treeOf(label, index)).get(index)) {
                    markStale(touch(label));
                }
            }
        }
        replanForeign(foreign -> foreign.includesAny(moved));
    }

    /** Takes the switches whose routes have changed, by egress. */
    void replanRerouted(Map<Integer, BitSet> rerouted) {
        if (!floods.followRoutes()) {
            return;
        }
        Graph graph = switches.routing().graph();
        BitSet foreignEgresses = new BitSet();
        rerouted.forEach(
                (egress, sources) -> {
                    if (graph.node(egress).foreign()) {
                        foreignEgresses.set(egress, !sources.isEmpty());
                    } else if (!sources.isEmpty()) {
                        replanBetween(sources, graph.node(egress).device());
                    }
                });
        if (!foreignEgresses.isEmpty()) {
            replanForeign(foreign -> foreign.includesAny(foreignEgresses));
        }
    }

    void replanSilenced() {
        floods.takeSilenced().forEach(plan -> get(plan.label).ifPresent(this::markStale));
    }

    /** Writes what has changed into the switches' plans. */
    void flush() {
        followInterests();
        changedGates.forEach(this::updateGate);
        changedGates = new LinkedHashSet<>();
        changed.forEach(this::update);
        changed = new LinkedHashSet<>();
        floods.finish();
    }

    /** Its work is bounded by the labels that changed, and by those that have a plan. */
    private void followInterests() {
        RangeSet<Integer> rejoined = interests.apply();
        if (rejoined.isEmpty() && !transit.isStale(!changedGates.isEmpty())) {
            return;
        }
        RangeSet<Integer> affected = transit.update(rejoined, attached());
        affected.addAll(rejoined);
        if (LabelRanges.size(affected) < plans.size()) {
            LabelRanges.forEach(affected, label -> get(label).ifPresent(this::markStale));
        } else {
            plans.values().stream()
                    .filter(plan -> affected.contains(LabelRanges.ordinal(plan.label)))
                    .forEach(this::markStale);
        }
        transit.forEachPlanned(affected, label -> markStale(touch(label)));
    }

    /** Replans the gates and the labels of the RBridges that have joined or left. */
    private void followRBridges(RoutingChange change) {
        Graph graph = switches.routing().graph();
        Set<DeviceId> devices = new HashSet<>();
        for (int index : change.renumbering().joined()) {
            devices.add(graph.node(index).device());
        }
        for (int old : change.renumbering().left()) {
            devices.add(change.earlier().graph().node(old).device());
        }
        devices.forEach(device -> attachedAt(device).forEach(label -> markStale(touch(label))));
        for (LabelPlan plan : changed) {
            for (Endpoint at : plan.attachments.keySet()) {
                if (devices.contains(at.port().deviceId())) {
                    changedGates.add(at);
                }
            }
        }
        // Foreign members are kept by their indexes.
        interests.reset(graph);
        transit.followTrees();
        replanForeign(foreign -> !foreign.isEmpty());
    }

    private void replanBetween(BitSet sources, DeviceId egress) {
        Graph graph = switches.routing().graph();
        for (Label label : attachedAt(egress)) {
            LabelPlan plan = requireNonNull(plans.get(label));
            if (!plan.stale
                    && flushedMembers(plan).stream()
                            .mapToInt(graph::indexOf)
                            .anyMatch(sources::get)) {
                markStale(plan);
            }
        }
    }

    private void replanForeign(Predicate<ForeignMembers> affected) {
        if (switches.routing().graph().standard()) {
            plans.values().stream()
                    .filter(plan -> affected.test(plan.foreign))
                    .forEach(this::markStale);
        }
    }

    private static Set<DeviceId> flushedMembers(LabelPlan plan) {
        return plan.stations.membership().members();
    }

    private void update(LabelPlan plan) {
        Routing routing = switches.routing();
        if (plan.stale || !plan.changedGroups.isEmpty()) {
            followMembers(plan);
            Collection<Set<Integer>> parts = plan.parts(routing);
            plan.stations.flush(
                    plan.attachments.isEmpty()
                            ? LabelMembership.NOWHERE
                            : LabelMembership.of(
                                    routing, plan.label, parts, plan.attachments.values()),
                    switches);
            floods.update(plan, parts);
            plan.changedGroups.clear();
            plan.stale = false;
        } else {
            plan.stations.flush(plan.stations.membership(), switches);
        }
        if (plan.isEmpty()) {
            plans.remove(plan.label);
        }
    }

    private void followMembers(LabelPlan plan) {
        ForeignMembers next = interests.of(plan.label);
        if (!(plan.attachments.isEmpty() && plan.stations.isEmpty())
                && !next.nicknames().equals(plan.foreign.nicknames())) {
            foreignChanges.add(plan.label);
        }
        plan.foreign = next;
        plan.transit = transit.isPlanned(plan.label);
    }

    private void updateGate(Endpoint at) {
        SwitchPlan plan = switches.of(at.port().deviceId());
        Graph graph = switches.routing().graph();
        int index = graph.indexOf(plan.device());
        Attachment attachment = attachments.get(at);
        if (attachment == null
                || attachment.gate() == Attachment.Gate.SHUT
                || index < 0
                || !Routing.canServe(graph.node(index), attachment.label())) {
            plan.remove(PlanKey.ingress(at.port().port(), at.vlan()));
        } else {
            plan.put(
                    ImmutableIngress.of(
                                    at.port().port(),
                                    at.vlan(),
                                    attachment.untagged(),
                                    attachment.label(),
                                    attachment.priorityMap(),
                                    attachment.gate() == Attachment.Gate.OPEN)
                            .withSources(attachment.config().macs())
                            .withSuppresses(attachment.config().arpSuppression())
                            .withStormControl(attachment.config().stormControl()));
        }
    }

    private LabelPlan touch(Label label) {
        LabelPlan plan =
                plans.computeIfAbsent(label, absent -> new LabelPlan(label, interests.of(label)));
        changed.add(plan);
        return plan;
    }

    private LabelPlan markStale(LabelPlan plan) {
        plan.stale = true;
        changed.add(plan);
        return plan;
    }
}
