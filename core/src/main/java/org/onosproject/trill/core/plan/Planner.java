package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.RangeSet;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.RBridgeConfig;
import org.onosproject.trill.api.view.BranchView;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.core.route.DistributionTree;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.ImmutableTopology;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Subtree;
import org.onosproject.trill.core.route.Topology;

/**
 * Turns the state of the campus into each switch's plan, incrementally.
 *
 * <p>The setters only record a change, and {@link #flush} does the work. A change of routes or
 * trees may take several flushes, each of which waits for the switches to confirm the one before.
 * Gates, ports and stations never wait. The class is not thread-safe.
 */
public final class Planner {
    /** How long a connected switch may hold up a roll-out by not confirming, in milliseconds. */
    static final long CONFIRM_TIMEOUT = 3000;

    private CampusConfig config = CampusConfig.defaults();
    private Topology topology = ImmutableTopology.of(List.of(), List.of());
    private final RootDelay rootDelay = new RootDelay();
    private final Switches switches = new Switches(route(null));
    private final RouteRollout routes = new RouteRollout(switches);
    private final TreeRollout trees = new TreeRollout(switches);
    private final Labels labels = new Labels(switches, trees);
    private final Map<ConnectPoint, Optional<PortPlan>> changedPorts = new LinkedHashMap<>();
    private Map<DeviceId, DatapathFeatures> features = Map.of();
    private ImmutableSetMultimap<DeviceId, Mirror> mirrors = ImmutableSetMultimap.of();

    /** The routing for the latest topology and settings. It is null until it is needed. */
    private @Nullable Routing routing = switches.routing();

    /** The switches whose settings may have changed, unless those of all are stale. */
    private final Set<DeviceId> changedSettings = new LinkedHashSet<>();

    private boolean earlyFrames;
    private boolean settingsStale;
    private boolean labelsStale;
    private boolean waveDue;

    public void configure(CampusConfig next) {
        if (next.profile() != config.profile() || next.trees() != config.trees()) {
            routing = null;
        }
        labelsStale |= next.serialUnicast() != config.serialUnicast();
        settingsStale |=
                next.hasPortsThatOpenAtOnce() != earlyFrames
                        || next.snooping() != config.snooping()
                        || !next.ethertypes().equals(config.ethertypes())
                        || !next.rbridges().equals(config.rbridges());
        config = next;
        earlyFrames = next.hasPortsThatOpenAtOnce();
    }

    /**
     * Only our own switches among the topology's nodes are given plans. One that has no trunks
     * still serves its ports.
     */
    public void setTopology(Topology next) {
        if (!next.equals(topology)) {
            topology = next;
            routing = null;
        }
    }

    /** Sets the switches' optional features. A switch that is not in the map has none. */
    public void setFeatures(Map<DeviceId, DatapathFeatures> next) {
        for (DeviceId device : Sets.union(features.keySet(), next.keySet())) {
            if (!Objects.equals(features.get(device), next.get(device))) {
                changedSettings.add(device);
            }
        }
        features = Map.copyOf(next);
    }

    public void setMirrors(ImmutableSetMultimap<DeviceId, Mirror> next) {
        settingsStale |= !next.equals(mirrors);
        mirrors = next;
    }

    /** Sets the labels that each foreign RBridge serves. One that is not in the map serves none. */
    public void setForeignInterests(Map<DeviceId, RangeSet<Label>> next) {
        labels.setForeignInterests(next);
    }

    /**
     * Whether too many labels that only foreign RBridges serve cross our switches, as flushed. None
     * of them then has entries.
     */
    public boolean exceedsForeignLabels() {
        return labels.exceedsForeignLabels();
    }

    /**
     * The foreign RBridges that serve a label, as flushed, in order of system ID. Each has a
     * nickname, and one with several is listed for each.
     */
    public List<Node> foreignMembers(Label label) {
        return labels.foreignMembers(label)
                .indexes()
                .mapToObj(switches.routing().graph()::node)
                .collect(toImmutableList());
    }

    /** The foreign RBridge that holds a nickname in the latest topology. */
    public Optional<Node> foreignNode(Nickname nickname) {
        return graph().holder(nickname).filter(Node::foreign);
    }

    /**
     * The labels with an attachment or a station whose foreign members a flush has changed since
     * the last call.
     */
    public Set<Label> takeForeignMembershipChanges() {
        return labels.takeForeignChanges();
    }

    /** The latest topology. */
    public Graph graph() {
        return routing().graph();
    }

    /** The least cost from one RBridge to another. It is negative if there is no path. */
    public long distance(DeviceId from, DeviceId to) {
        int source = graph().indexOf(from);
        int target = graph().indexOf(to);
        long distance =
                source < 0 || target < 0
                        ? Graph.UNREACHABLE
                        : routing().paths().distance(source, target);
        return distance == Graph.UNREACHABLE ? -1 : distance;
    }

    public void putPort(DeviceId device, PortPlan port) {
        changedPorts.put(new ConnectPoint(device, port.port()), Optional.of(port));
    }

    public void removePort(ConnectPoint port) {
        changedPorts.put(port, Optional.empty());
    }

    /** An RBridge serves a label while it has an attachment for it, whether or not that is open. */
    public void attach(Attachment attachment) {
        labels.attach(attachment);
    }

    public void detach(Endpoint endpoint) {
        labels.detach(endpoint);
    }

    /** The station has entries while its endpoint has an open gate into the label. */
    public void putStation(Label label, MacAddress mac, Endpoint at) {
        labels.moveStation(label, mac, Optional.of(at));
    }

    public void removeStation(Label label, MacAddress mac) {
        labels.moveStation(label, mac, Optional.empty());
    }

    /** For a change to a label's stations, which must be made before the next flush. */
    public LabelStations stations(Label label) {
        return labels.stations(label);
    }

    /** The receivers are the group's listeners and the label's multicast routers. */
    public void putGroup(Label label, MacAddress group, Set<Endpoint> receivers) {
        labels.putGroup(label, group, receivers);
    }

    public void removeGroup(Label label, MacAddress group) {
        labels.removeGroup(label, group);
    }

    /** Makes the switch's next update a complete one, as its first always is. */
    public void resend(DeviceId device) {
        switches.of(device).resend();
        routes.doubt();
    }

    /**
     * Sets whether a switch is connected, which at first it is not. A roll-out waits only for
     * connected switches.
     */
    public void setConnected(DeviceId device, boolean connected) {
        SwitchPlan plan = switches.of(device);
        if (!connected) {
            release(plan);
        } else if (!plan.isConnected()) {
            routes.doubt();
        }
        plan.setConnected(connected);
    }

    public void confirmed(DeviceId device, long revision) {
        SwitchPlan plan = switches.of(device);
        if (plan.confirm(revision)) {
            release(plan);
        }
    }

    /**
     * Stops waiting for updates that have been unconfirmed for {@link #CONFIRM_TIMEOUT}, and lets
     * the trees move to roots that were postponed.
     */
    public void tick(long now) {
        if (rootDelay.tick(now)) {
            routing = null;
        }
        for (SwitchPlan plan : switches.all()) {
            if (plan.giveUp(now, CONFIRM_TIMEOUT)) {
                release(plan);
            }
        }
    }

    /**
     * Returns at most one update for each switch, and none for a switch whose plan is unchanged.
     */
    public List<PlanUpdate> flush() {
        followTopology();
        if (labelsStale) {
            labels.replanAll(config.serialUnicast());
            labelsStale = false;
        }
        changedPorts.forEach(this::updatePort);
        changedPorts.clear();
        updateSettings();
        if (waveDue) {
            labels.replanRerouted(routes.advance());
        }
        labels.flush();
        if (waveDue && trees.advance()) {
            labels.replanSilenced();
            labels.flush();
        }
        waveDue = false;
        List<PlanUpdate> updates = new ArrayList<>();
        for (SwitchPlan plan : switches.takeChanged()) {
            if (switches.contains(plan.device())) {
                plan.flush(() -> entries(plan.device())).ifPresent(updates::add);
            }
        }
        return updates;
    }

    /** The revision of the switch's last update, or 0. */
    public long revision(DeviceId device) {
        return switches.of(device).revision();
    }

    /**
     * Whether routes or trees are being held back until switches confirm, or roots are postponed.
     */
    public boolean rollingOut() {
        return routes.holding() || trees.holding() || rootDelay.holding();
    }

    /** The switch's plan as flushed, in an order in which adding the entries is safe. */
    public List<PlanEntry> entries(DeviceId device) {
        List<PlanEntry> entries = new ArrayList<>();
        if (!switches.contains(device)) {
            return entries;
        }
        SwitchPlan plan = switches.of(device);
        for (PlanKey.Kind kind : PlanKey.Kind.values()) {
            entries.addAll(plan.all(kind));
            if (kind == PlanKey.Kind.STATION) {
                for (PlanEntry entry : plan.all(PlanKey.Kind.FLOOD)) {
                    Flood flood = (Flood) entry;
                    if (flood.served() && flood.group().isEmpty()) {
                        labels.get(flood.label())
                                .orElseThrow()
                                .stations
                                .addEntries(device, entries);
                    }
                }
            }
        }
        return entries;
    }

    /** One entry, as flushed. For a foreign RBridge it is what the RFCs would have it hold. */
    public Optional<PlanEntry> entry(DeviceId device, PlanKey key) {
        int index = switches.routing().graph().indexOf(device);
        if (index < 0) {
            return Optional.empty();
        }
        if (key.kind() == PlanKey.Kind.STATION) {
            return labels.get(Label.ofCode((int) key.major()))
                    .flatMap(plan -> plan.stations.entry(device, MacAddress.valueOf(key.minor())));
        }
        return switches.contains(device)
                ? Optional.ofNullable(switches.at(index).get(key))
                : new ForeignEntries(switches.routing(), labels, index)
                        .get(key)
                        .map(PlanEntry.class::cast);
    }

    /**
     * Whether the latest topology carries the label's unicast and floods between two RBridges, in
     * both directions. The answer is the same for all VLANs, and for all fine-grained labels.
     */
    public boolean reaches(DeviceId from, DeviceId to, Label label) {
        Graph graph = routing().graph();
        int source = graph.indexOf(from);
        int target = graph.indexOf(to);
        return source >= 0 && target >= 0 && routing().joins(source, target, label);
    }

    /** The trees, in order of number. Each part of a partitioned campus has its own. */
    public List<TreeView> trees() {
        return routing().treeViews();
    }

    /** The number of the label's tree; in a partitioned campus, that in the first of its parts. */
    public int treeOf(Label label) {
        return Stream.concat(parts(label).stream().flatMap(Set::stream), graph().own().boxed())
                .findFirst()
                .map(member -> routing().forest().treeOf(label, member).number())
                .orElse(1);
    }

    /** The edges of its tree that the label's frames cross. */
    public List<BranchView> branches(Label label) {
        List<BranchView> branches = new ArrayList<>();
        for (Set<Integer> members : parts(label)) {
            DistributionTree tree = routing().forest().treeOf(label, members.iterator().next());
            branches.addAll(
                    routing()
                            .branchViews(
                                    tree, new Subtree(tree, members, label.isFine()).children()));
        }
        return branches;
    }

    /** A view of the labels that have an attachment. */
    public Set<Label> labels() {
        return Collections.unmodifiableSet(labels.attached());
    }

    /** The same for one switch, until the next change. */
    public Set<Label> labelsOf(DeviceId device) {
        return Collections.unmodifiableSet(labels.attachedAt(device));
    }

    /** Our switches that serve a label or carry its floods, as flushed. */
    public List<DeviceId> carriers(Label label) {
        return labels.get(label)
                .map(plan -> Lists.transform(plan.carriers, SwitchPlan::device))
                .orElse(List.of());
    }

    /** Our switches that would carry a flood between these, on any tree. */
    public Set<DeviceId> between(Set<DeviceId> devices) {
        Set<DeviceId> found = new LinkedHashSet<>();
        Graph graph = routing().graph();
        for (Set<Integer> members : routing().parts(Label.vlan(VlanSet.MIN), devices)) {
            for (DistributionTree tree : routing().forest().trees()) {
                if (tree.root(members.iterator().next()).isPresent()) {
                    new Subtree(tree, members, false)
                            .branches().keySet().stream()
                                    .map(graph::node)
                                    .filter(node -> !node.foreign())
                                    .forEach(node -> found.add(node.device()));
                }
            }
        }
        return found;
    }

    /** The label's attachments, open or not. */
    public Collection<Attachment> attachments(Label label) {
        return labels.get(label)
                .map(plan -> ImmutableList.copyOf(plan.attachments.values()))
                .orElse(ImmutableList.of());
    }

    private Collection<Set<Integer>> parts(Label label) {
        return labels.get(label).map(plan -> plan.parts(routing())).orElse(List.of());
    }

    private Routing routing() {
        if (routing == null) {
            routing = route(switches.routing());
        }
        return routing;
    }

    private Routing route(@Nullable Routing earlier) {
        int limit = topology.standard() ? Tree.MAX : Math.min(config.trees(), Tree.MAX);
        return new Routing(topology, config.profile(), limit, rootDelay.incumbents(), earlier);
    }

    private void followTopology() {
        Routing earlier = switches.routing();
        Routing next = routing();
        if (next.equals(earlier)) {
            return;
        }
        switches.follow(next);
        rootDelay.follow(next.forest());
        RoutingChange change = new RoutingChange(earlier, next);
        routes.retarget(change);
        trees.retarget(change);
        waveDue = true;
        for (int index : change.renumbering().joined()) {
            changedSettings.add(next.graph().node(index).device());
        }
        if (change.isComparable()) {
            labels.replanMoved(change);
        } else {
            labelsStale = true;
        }
    }

    private void release(SwitchPlan plan) {
        routes.release(plan);
        waveDue = true;
    }

    private void updateSettings() {
        Graph graph = graph();
        if (settingsStale) {
            graph.nodes().forEach(node -> changedSettings.add(node.device()));
            settingsStale = false;
        }
        for (DeviceId device : changedSettings) {
            if (switches.contains(device)) {
                switches.of(device).put(settings(graph.node(graph.indexOf(device))));
            }
        }
        changedSettings.clear();
    }

    private void updatePort(ConnectPoint port, Optional<PortPlan> wanted) {
        SwitchPlan plan = switches.of(port.deviceId());
        wanted.ifPresentOrElse(plan::put, () -> plan.remove(PlanKey.port(port.port())));
        SwitchSettings settings = (SwitchSettings) plan.get(PlanKey.settings());
        if (settings != null
                && settings.hybridPorts().contains(port.port())
                        != wanted.filter(Planner::isHybrid).isPresent()) {
            changedSettings.add(port.deviceId());
        }
    }

    private static boolean isHybrid(PortPlan port) {
        return port.stations() && !port.neighbours().isEmpty();
    }

    private SwitchSettings settings(Node node) {
        RBridgeConfig own = config.rbridge(node.device());
        return ImmutableSwitchSettings.builder()
                .nickname(requireNonNull(node.nickname()))
                .profile(config.profile())
                .singleTag(node.singleTag())
                .ecn(own.ecn())
                .flowId(own.flowId())
                .snooping(config.snooping())
                .earlyFrames(earlyFrames)
                .mirrors(mirrors.get(node.device()))
                .ethertypes(config.ethertypes())
                .features(features.getOrDefault(node.device(), DatapathFeatures.none()))
                .hybridPorts(
                        switches.of(node.device()).all(PlanKey.Kind.PORT).stream()
                                .map(PortPlan.class::cast)
                                .filter(Planner::isHybrid)
                                .map(PortPlan::port)
                                .collect(toImmutableSet()))
                .build();
    }
}
