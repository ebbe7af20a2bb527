package org.onosproject.trill.core.lsdb;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.config.RBridgeConfig;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.ImmutableNicknameRecord;
import org.onosproject.trill.core.packet.IsNeighbour;
import org.onosproject.trill.core.packet.NicknameRecord;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.SystemId;

/**
 * What our RBridges announce of themselves and their links. Standard routing works from the same
 * values, and so agrees with what other RBridges compute.
 */
public final class OwnLinkState {
    private static final int NICKNAME_PRIORITY = 0x40;
    private static final int NICKNAME_CONFIGURED = 0x80;
    private static final int DEFAULT_ROOT_PRIORITY = 0x8000;

    /** RFC 7172 section 4.5. */
    private static final int ROOT_PRIORITY_WITH_LABELS = 0x9000;

    /** The default metric is this divided by the megabits a second (RFC 6325 section 4.2.4.4). */
    private static final long REFERENCE_SPEED = 20_000_000;

    private static final long ASSUMED_SPEED = 1000;
    private static final int DRAINED = 1 << 21;
    private static final int FAULTY = 1 << 22;

    /** RFC 7172 section 5.1, step A2. */
    private static final int TO_SINGLE_TAG = 1 << 23;

    private final Context context;
    private final RBridges rbridges;
    private final ForeignNodes foreign;
    private Set<ConnectPoint> faulty = Set.of();

    public OwnLinkState(Context context, RBridges rbridges, ForeignNodes foreign) {
        this.context = context;
        this.rbridges = rbridges;
        this.foreign = foreign;
    }

    /** The ports whose trunks have failed a test. */
    public Set<ConnectPoint> faulty() {
        return faulty;
    }

    public void setFaulty(Set<ConnectPoint> ports) {
        faulty = ports;
    }

    public NicknameRecord nickname(RBridge rbridge) {
        RBridgeConfig config = rbridge.config();
        boolean configured = config.nickname().equals(Optional.of(rbridge.nickname()));
        boolean preferred =
                !context.config().profile().labelsLookLikeVlans()
                        && !config.singleTag()
                        && config.treeRootPriority() == DEFAULT_ROOT_PRIORITY;
        return ImmutableNicknameRecord.of(
                rbridge.nickname(),
                NICKNAME_PRIORITY | (configured ? NICKNAME_CONFIGURED : 0),
                config.drained()
                        ? 0
                        : preferred ? ROOT_PRIORITY_WITH_LABELS : config.treeRootPriority());
    }

    /** Our ports that carry TRILL Data on the link. */
    public static List<Port> ends(Link link) {
        return link.ports().stream().filter(Port::carriesTrill).collect(toImmutableList());
    }

    /**
     * The pseudonode that our ends list. Unless they peer, they list none that foreign RBridges are
     * on, since that would invite transit.
     */
    public static Optional<NodeId> pseudonode(Link link) {
        return link.pseudonode()
                .filter(
                        id ->
                                link.externalNeighbors().isEmpty()
                                        || link.ports().stream()
                                                .anyMatch(port -> port.peering().isAdmitted()));
    }

    /** The least metric to each of an RBridge's neighbours. */
    public SortedMap<NodeId, Integer> neighbours(RBridge rbridge) {
        SortedMap<NodeId, Integer> all = new TreeMap<>();
        rbridge.ports().stream()
                .filter(Port::carriesTrill)
                .forEach(
                        port ->
                                neighbours(port)
                                        .forEach(node -> all.merge(node, metric(port), Math::min)));
        return all;
    }

    private static List<NodeId> neighbours(Port end) {
        return pseudonode(end.link())
                .map(List::of)
                .orElseGet(() -> rbridgesAt(end).map(NodeId::of).collect(toImmutableList()));
    }

    private static Stream<SystemId> rbridgesAt(Port end) {
        return Stream.concat(
                end.trunk().isAdmitted()
                        ? end.link().trunkEnds().stream()
                                .filter(other -> other != end)
                                .map(other -> other.rbridge().systemId())
                        : Stream.empty(),
                end.peering().reported().stream().map(ExternalNeighbor::systemId));
    }

    /**
     * The metric of the adjacencies of one port. A trunk of ours has the larger of its ends' costs.
     */
    public int metric(Port end) {
        List<Port> ends = end.trunk().isAdmitted() ? end.link().trunkEnds() : List.of(end);
        long metric = ends.stream().mapToLong(OwnLinkState::cost).max().orElseThrow();
        metric += end.rbridge().config().drained() ? DRAINED : 0;
        metric += ends.stream().anyMatch(port -> faulty.contains(port.id())) ? FAULTY : 0;
        boolean avoids =
                !context.config().profile().labelsLookLikeVlans()
                        && !end.rbridge().config().singleTag();
        metric += avoids && rbridgesAt(end).anyMatch(this::isSingleTag) ? TO_SINGLE_TAG : 0;
        return (int) Math.min(metric, IsNeighbour.UNUSABLE - 1);
    }

    private static long cost(Port port) {
        long speed = port.rbridge().speeds().getOrDefault(port.number(), 0L);
        return port.config().cost()
                * Math.max(1, REFERENCE_SPEED / (speed > 0 ? speed : ASSUMED_SPEED));
    }

    private boolean isSingleTag(SystemId system) {
        return rbridges.get(system)
                .map(own -> own.config().singleTag())
                .orElseGet(
                        () ->
                                Optional.ofNullable(foreign.all().get(NodeId.of(system)))
                                        .filter(node -> !node.labels())
                                        .isPresent());
    }

    /** The pseudonodes of the links on which the RBridge is DRB, each with its members. */
    public static Map<NodeId, SortedSet<NodeId>> pseudonodes(RBridge rbridge) {
        Map<NodeId, SortedSet<NodeId>> found = new TreeMap<>();
        for (Port port : rbridge.ports()) {
            Link link = port.link();
            if (port.isUp()
                    && link.pseudonode().isPresent()
                    && link.ownDrb().equals(Optional.of(port))) {
                SortedSet<NodeId> members = new TreeSet<>();
                link.externalNeighbors().stream()
                        .filter(each -> isReported(link, each))
                        .forEach(each -> members.add(NodeId.of(each.systemId())));
                pseudonode(link)
                        .ifPresent(
                                id ->
                                        ends(link)
                                                .forEach(
                                                        end ->
                                                                members.add(
                                                                        NodeId.of(
                                                                                end.rbridge()
                                                                                        .systemId()))));
                if (!members.isEmpty()) {
                    found.put(link.pseudonode().get(), members);
                }
            }
        }
        return found;
    }

    /** Where we peer, a member must be one whose TRILL Data all our ends accept. */
    private static boolean isReported(Link link, ExternalNeighbor neighbour) {
        return neighbour.twoWay()
                && (pseudonode(link).isEmpty()
                        || ends(link).stream()
                                .allMatch(end -> end.peering().reports(neighbour.mac())));
    }
}
