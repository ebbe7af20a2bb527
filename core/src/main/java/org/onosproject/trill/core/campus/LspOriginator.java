package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.base.Suppliers;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.config.RBridgeConfig;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.core.fdb.GroupMemberships;
import org.onosproject.trill.core.fdb.Snooping;
import org.onosproject.trill.core.fdb.SnoopingDomain;
import org.onosproject.trill.core.link.ControlFrameHandler;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.Capabilities;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.GroupMessage;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableIsNeighbour;
import org.onosproject.trill.core.packet.ImmutableLsp;
import org.onosproject.trill.core.packet.ImmutableNicknameRecord;
import org.onosproject.trill.core.packet.ImmutableTreeCounts;
import org.onosproject.trill.core.packet.Interest;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Tree;

/**
 * Originates our RBridges' LSPs, and sends them on links that have a foreign RBridge. They list no
 * foreign neighbour, so no foreign RBridge will route through us.
 */
final class LspOriginator {
    private static final int LIFETIME_SECONDS = 1200;

    /** We send no sequence number PDUs, so a lost LSP is made good by sending them all again. */
    private static final int HELLOS_PER_REPEAT = 10;

    /** The most PDUs that one link gets in one probe interval. */
    private static final int PDUS_PER_TICK = 16;

    private static final int NICKNAME_PRIORITY = 0x40;
    private static final int NICKNAME_CONFIGURED = 0x80;

    private final Context context;
    private final RBridges rbridges;
    private final ControlFrameHandler controlFrames;
    private final Planner planner;
    private final Snooping snooping;

    private final Map<Port, Deque<byte[]>> queues = new HashMap<>();
    private Map<RBridge, ImmutableLsp> current = Map.of();
    private long nextCheck;
    private int checks;

    LspOriginator(
            Context context,
            RBridges rbridges,
            ControlFrameHandler controlFrames,
            Planner planner,
            Snooping snooping) {
        this.context = context;
        this.rbridges = rbridges;
        this.controlFrames = controlFrames;
        this.planner = planner;
        this.snooping = snooping;
    }

    void tick() {
        if (context.now() >= nextCheck) {
            nextCheck = context.now() + context.helloInterval();
            refill();
        }
        queues.forEach(
                (port, queue) -> {
                    for (int i = 0; i < PDUS_PER_TICK && !queue.isEmpty(); i++) {
                        controlFrames.sendIsIs(port, queue.remove());
                    }
                });
    }

    private void refill() {
        Collection<Port> speakers =
                rbridges.ports()
                        .filter(
                                port ->
                                        port.isUp()
                                                && port.config().mode() != PortConfig.Mode.ACCESS
                                                && !port.externalNeighbors().all().isEmpty())
                        .collect(
                                Collectors.toMap(
                                        Port::link, port -> port, (first, second) -> first))
                        .values();
        queues.keySet().retainAll(Set.copyOf(speakers));
        if (speakers.isEmpty()) {
            return;
        }
        checks++;
        boolean again = update() || checks % HELLOS_PER_REPEAT == 0;
        Supplier<List<byte[]>> pdus =
                Suppliers.memoize(
                        () ->
                                current.values().stream()
                                        .flatMap(lsp -> LspCodec.encode(lsp).stream())
                                        .collect(toImmutableList()));
        for (Port port : speakers) {
            Deque<byte[]> queue = queues.get(port);
            if (queue == null || (again && queue.isEmpty())) {
                queues.put(port, new ArrayDeque<>(pdus.get()));
            }
        }
    }

    /** Every fragment of every LSP, as a frame. */
    List<byte[]> frames() {
        update();
        List<byte[]> frames = new ArrayList<>();
        current.forEach(
                (rbridge, lsp) ->
                        LspCodec.encode(lsp)
                                .forEach(
                                        pdu ->
                                                frames.add(
                                                        ImmutableEthernetFrame.of(
                                                                        ControlFrames
                                                                                .ALL_IS_IS_RBRIDGES,
                                                                        rbridge.mac(),
                                                                        List.of(),
                                                                        ControlFrames
                                                                                .IS_IS_ETHERTYPE,
                                                                        pdu)
                                                                .toBytes())));
        return frames;
    }

    /**
     * Rebuilds the LSPs, and returns true if any changed. Sequence numbers follow the clock, so
     * those of a later leader are higher.
     */
    private boolean update() {
        long seconds = context.now() / 1000;
        List<TreeView> trees = planner.trees();
        Map<RBridge, ImmutableLsp> next = new LinkedHashMap<>();
        for (RBridge rbridge : rbridges.all()) {
            ImmutableLsp lsp = describe(rbridge, trees);
            ImmutableLsp old = current.get(rbridge);
            boolean same =
                    old != null
                            && old.equals(lsp.withSequence(old.sequence()))
                            && seconds - old.sequence() < LIFETIME_SECONDS / 2;
            next.put(
                    rbridge,
                    same
                            ? old
                            : lsp.withSequence(
                                    Math.max(seconds, old == null ? 1 : old.sequence() + 1)));
        }
        boolean changed = !next.equals(current);
        current = next;
        return changed;
    }

    private ImmutableLsp describe(RBridge rbridge, List<TreeView> trees) {
        RBridgeConfig config = rbridge.config();
        int priority =
                NICKNAME_PRIORITY | (config.nickname().isPresent() ? NICKNAME_CONFIGURED : 0);
        int wanted = context.config().trees();
        ImmutableLsp.Builder lsp =
                ImmutableLsp.builder()
                        .systemId(rbridge.systemId())
                        .sequence(1)
                        .lifetime(LIFETIME_SECONDS)
                        .capabilities(
                                Capabilities.ofRBridge(
                                        context.config().profile(),
                                        !config.singleTag(),
                                        config.ecn()))
                        .addNicknames(
                                ImmutableNicknameRecord.of(
                                        rbridge.nickname(), priority, config.treeRootPriority()))
                        .trees(ImmutableTreeCounts.of(wanted, Tree.MAX, wanted));
        List<Nickname> roots =
                trees.stream()
                        .filter(
                                tree ->
                                        planner.reaches(
                                                rbridge.device(),
                                                tree.rootDevice(),
                                                Label.vlan(VlanSet.MIN)))
                        .map(TreeView::root)
                        .collect(toImmutableList());
        lsp.treeRoots(roots).treesUsed(roots);
        for (Port port : rbridge.ports()) {
            if (port.trunk().isAdmitted()) {
                port.trunk()
                        .accepts()
                        .forEach(
                                peer ->
                                        lsp.addNeighbours(
                                                ImmutableIsNeighbour.of(
                                                        peer.rbridge().systemId(),
                                                        0,
                                                        port.link().cost())));
            }
        }
        addInterests(rbridge, lsp);
        return lsp.build();
    }

    private void addInterests(RBridge rbridge, ImmutableLsp.Builder lsp) {
        Map<Label, List<Boolean>> routers = new TreeMap<>();
        Set<Label> labels = labelsOf(rbridge);
        for (Label label : labels) {
            routers.put(
                    label,
                    SnoopingDomain.both(label)
                            .map(domain -> wantsAll(rbridge, domain))
                            .collect(toImmutableList()));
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
                    .forEach(label -> routers.put(Label.vlan(label.high()), List.of(true, true)));
        }
        routers.keySet().stream()
                .collect(
                        Collectors.groupingBy(
                                routers::get, LinkedHashMap::new, Collectors.toList()))
                .forEach(
                        (flags, alike) ->
                                lsp.addAllInterests(
                                        Interest.ranges(alike, flags.get(0), flags.get(1))));
    }

    /** Where we flood multicast, we ask for all of it, as a router would. */
    private boolean wantsAll(RBridge rbridge, SnoopingDomain domain) {
        GroupMemberships groups = snooping.domains().get(domain);
        return groups == null
                || !groups.isPruning()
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
