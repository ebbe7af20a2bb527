package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Multimaps;
import com.google.common.collect.SetMultimap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.WeakHashMap;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.RBridgeConfig;
import org.onosproject.trill.core.fdb.GroupMemberships;
import org.onosproject.trill.core.fdb.Snooping;
import org.onosproject.trill.core.fdb.SnoopingDomain;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.lsdb.AllocatedLabelGuard;
import org.onosproject.trill.core.lsdb.OwnLinkState;
import org.onosproject.trill.core.lsdb.UpdateProcess;
import org.onosproject.trill.core.packet.BridgeId;
import org.onosproject.trill.core.packet.Capabilities;
import org.onosproject.trill.core.packet.GroupMessage;
import org.onosproject.trill.core.packet.ImmutableInterest;
import org.onosproject.trill.core.packet.ImmutableIsNeighbour;
import org.onosproject.trill.core.packet.ImmutableLsp;
import org.onosproject.trill.core.packet.ImmutableTreeCounts;
import org.onosproject.trill.core.packet.Interest;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.plan.Tree;

/** Describes each of our RBridges, and the LANs on which it is DRB, in LSPs. */
final class LspOriginator {
    private final Context context;

    private final OwnLinkState own;
    private final AllocatedLabelGuard allocatedLabels;
    private final HostTracker hosts;
    private final Snooping snooping;

    /**
     * The VLANs, labels and groups of each RBridge. There can be many, so they are kept until it
     * changes.
     */
    private final Map<RBridge, ImmutableLsp> served = new HashMap<>();

    private final Map<RBridge, Set<Label>> announced = new WeakHashMap<>();

    LspOriginator(Context context, LinkState linkState, HostTracker hosts) {
        this.context = context;

        own = linkState.own();
        allocatedLabels = linkState.allocatedLabels();
        this.hosts = hosts;
        snooping = hosts.snooping();
    }

    void forget(RBridge rbridge) {
        served.remove(rbridge);
    }

    void forgetAll() {
        served.clear();
    }

    /** The RBridge's LSP, and then those of its pseudonodes. Each has sequence number 1. */
    List<Lsp> describe(RBridge rbridge, boolean overloaded) {
        RBridgeConfig config = rbridge.config();
        boolean options =
                rbridge.speaksTrill()
                        || rbridge.ports().stream().anyMatch(port -> port.trunk().speaksTrill());
        List<Lsp> lsps = new ArrayList<>();
        lsps.add(
                served.computeIfAbsent(rbridge, this::describeServed)
                        .withOverloaded(overloaded)
                        .withCapabilities(
                                Capabilities.ofRBridge(
                                        context.config().profile(),
                                        !config.singleTag(),
                                        options,
                                        config.ecn()))
                        .withNicknames(own.nickname(rbridge))
                        // Each label has its own tree, so an RBridge may use any.
                        .withTrees(ImmutableTreeCounts.of(context.config().trees(), Tree.MAX, 0))
                        .withNeighbours(
                                own.neighbours(rbridge).entrySet().stream()
                                        .map(
                                                each ->
                                                        ImmutableIsNeighbour.of(
                                                                each.getKey(), each.getValue()))
                                        .collect(toImmutableList())));
        OwnLinkState.pseudonodes(rbridge)
                .forEach(
                        (id, members) ->
                                lsps.add(
                                        empty(rbridge)
                                                .pseudonode(id.pseudonode())
                                                .neighbours(
                                                        members.stream()
                                                                .map(
                                                                        member ->
                                                                                ImmutableIsNeighbour
                                                                                        .of(
                                                                                                member,
                                                                                                0))
                                                                .collect(toImmutableList()))
                                                .build()));
        return lsps;
    }

    private static ImmutableLsp.Builder empty(RBridge rbridge) {
        return ImmutableLsp.builder()
                .systemId(rbridge.systemId())
                .sequence(1)
                .lifetime(UpdateProcess.LIFETIME);
    }

    private ImmutableLsp describeServed(RBridge rbridge) {
        ImmutableLsp.Builder lsp = empty(rbridge);
        SetMultimap<Label, MacAddress> roots = rootBridges(rbridge);
        // The interest of each label by itself. Those that differ only in the label form ranges.
        Map<Label, ImmutableInterest> interests = new TreeMap<>();
        Set<Label> labels = labelsToAnnounce(rbridge);
        Label any = Label.fine(0);
        for (Label label : new TreeSet<>(labels)) {
            List<Boolean> routers =
                    SnoopingDomain.both(label)
                            .map(domain -> wantsAll(rbridge, domain))
                            .collect(toImmutableList());
            interests.put(
                    label,
                    ImmutableInterest.of(any, any, routers.get(0), routers.get(1))
                            .withLostCounter(
                                    hosts.lostCount(rbridge.device(), label) & 0xFFFF_FFFFL)
                            .withRootBridges(
                                    ImmutableList.sortedCopyOf(
                                            comparingLong(MacAddress::toLong), roots.get(label))));
            SnoopingDomain.both(label)
                    .map(snooping.domains()::get)
                    .filter(Objects::nonNull)
                    .forEach(
                            groups ->
                                    groups.listeners()
                                            .forEach(
                                                    (group, members) -> {
                                                        if (isAt(rbridge, members)) {
                                                            lsp.putGroups(
                                                                    label,
                                                                    GroupMessage.macOf(group));
                                                        }
                                                    }));
        }
        if (context.config().profile().labelsLookLikeVlans()) {
            // Section 4.2.2: a single-tag transit RBridge sees only X, and must not prune by it.
            labels.stream()
                    .filter(Label::isFine)
                    .forEach(
                            label ->
                                    interests.merge(
                                            Label.vlan(label.high()),
                                            ImmutableInterest.of(any, any, true, true),
                                            (served, added) ->
                                                    served.withIpv4Router(true)
                                                            .withIpv6Router(true)));
        }
        Multimaps.index(interests.keySet(), label -> requireNonNull(interests.get(label)))
                .asMap()
                .forEach(
                        (alike, members) ->
                                Interest.ranges(members, alike.ipv4Router(), alike.ipv6Router())
                                        .forEach(
                                                range ->
                                                        lsp.addInterests(
                                                                range.withLostCounter(
                                                                                alike.lostCounter())
                                                                        .withRootBridges(
                                                                                alike
                                                                                        .rootBridges()))));
        return lsp.build();
    }

    /**
     * A label that a peer had first is left out, or announcing it would shut the peer's tenant too.
     */
    private Set<Label> labelsToAnnounce(RBridge rbridge) {
        Set<Label> labels = new HashSet<>(labelsOf(rbridge));
        Set<Label> before = announced.getOrDefault(rbridge, Set.of());
        for (Port port : rbridge.ports()) {
            allocatedLabels.shut(port).stream()
                    .mapToObj(port.config()::label)
                    .filter(label -> !before.contains(label))
                    .forEach(labels::remove);
        }
        announced.put(rbridge, labels);
        return labels;
    }

    /** The spanning tree roots of the links on which it is Appointed Forwarder for each label. */
    private static SetMultimap<Label, MacAddress> rootBridges(RBridge rbridge) {
        SetMultimap<Label, MacAddress> roots = HashMultimap.create();
        for (Port port : rbridge.ports()) {
            port.rootBridge()
                    .flatMap(BridgeId::addressIn)
                    .ifPresent(
                            root ->
                                    port.gates()
                                            .appointed()
                                            .forEach(
                                                    vlan ->
                                                            roots.put(
                                                                    port.config().label(vlan),
                                                                    root)));
        }
        return roots;
    }

    /** Where we flood multicast, we ask for all of it, as a router would. */
    private boolean wantsAll(RBridge rbridge, SnoopingDomain domain) {
        GroupMemberships groups = snooping.domains().get(domain);
        return groups == null
                || !hosts.isPruning(domain)
                || isAt(rbridge, snooping.routers(domain))
                || isAt(rbridge, groups.awaitingQuery());
    }

    private static boolean isAt(RBridge rbridge, Set<Endpoint> endpoints) {
        return endpoints.stream().anyMatch(at -> at.port().deviceId().equals(rbridge.device()));
    }

    /** The VLANs and labels for which it is Appointed Forwarder somewhere. */
    static Set<Label> labelsOf(RBridge rbridge) {
        return rbridge.ports().stream()
                .flatMap(port -> port.gates().appointed().stream().mapToObj(port.config()::label))
                .collect(toImmutableSet());
    }
}
