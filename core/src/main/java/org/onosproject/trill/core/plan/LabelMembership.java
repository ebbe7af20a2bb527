package org.onosproject.trill.core.plan;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;

/**
 * The switches that serve one label at one moment. Together with a station's endpoint, this
 * determines each switch's entry for the station.
 */
final class LabelMembership {
    static final LabelMembership NOWHERE =
            new LabelMembership(List.of(), ImmutableMap.of(), LabelLags.NONE);

    private static final Comparator<EgressPort> BY_PORT =
            Comparator.<EgressPort>comparingLong(egressPort -> egressPort.port().toLong())
                    .thenComparingInt(EgressPort::vlan);

    private final ImmutableMap<DeviceId, Member> members;
    private final ImmutableMap<Endpoint, EgressPort> egressPorts;

    private final LabelLags lags;

    private LabelMembership(
            List<Member> members, ImmutableMap<Endpoint, EgressPort> egressPorts, LabelLags lags) {
        this.lags = lags;
        this.members = Maps.uniqueIndex(members, member -> member.device);
        this.egressPorts = egressPorts;
    }

    static LabelMembership of(
            Graph graph, Collection<Set<Integer>> parts, Collection<Attachment> attachments) {
        List<Member> members = new ArrayList<>();
        for (Set<Integer> part : parts) {
            Nickname first = graph.node(part.iterator().next()).nickname();
            for (int index : part) {
                members.add(new Member(graph.node(index), index, first));
            }
        }
        ImmutableMap.Builder<Endpoint, EgressPort> egressPorts = ImmutableMap.builder();
        for (Attachment attachment : attachments) {
            if (attachment.gate() == Attachment.Gate.OPEN && attachment.share() == null) {
                egressPorts.put(attachment.endpoint(), attachment.egressPort());
            }
        }
        return new LabelMembership(members, egressPorts.build(), LabelLags.of(attachments));
    }

    LabelLags lags() {
        return lags;
    }

    Set<DeviceId> devices() {
        return members.keySet();
    }

    /** Whether the label is served by one of these RBridges. */
    boolean touches(BitSet indexes) {
        for (Member member : members.values()) {
            if (indexes.get(member.index)) {
                return true;
            }
        }
        return false;
    }

    /** The open gates among these endpoints, by switch, in order of port and VLAN. */
    Map<DeviceId, List<EgressPort>> egressPorts(Predicate<Endpoint> among) {
        Map<DeviceId, List<EgressPort>> found = new HashMap<>();
        egressPorts.forEach(
                (at, egressPort) -> {
                    if (among.test(at)) {
                        found.computeIfAbsent(at.port().deviceId(), absent -> new ArrayList<>())
                                .add(egressPort);
                    }
                });
        found.values().forEach(list -> list.sort(BY_PORT));
        return found;
    }

    /**
     * The endpoint's egress port, or null if its gate is shut or it is unreachable. Frames to its
     * stations are then flooded.
     */
    @Nullable Station station(DeviceId device, Label label, MacAddress mac, @Nullable Endpoint at) {
        if (!lags.isEmpty() && lags.lagOf(at).isPresent()) {
            return station(device, label, mac, lags.lagOf(at).get());
        }
        EgressPort egressPort = egressPorts.get(at);
        if (at == null || egressPort == null) {
            return null;
        }
        Member home = members.get(at.port().deviceId());
        Member here = members.get(device);
        if (home == null || here == null || !home.part.equals(here.part)) {
            return null;
        }
        return ImmutableStation.of(
                label,
                mac,
                home.nickname,
                home.index == here.index ? Optional.of(egressPort) : Optional.empty());
    }

    private @Nullable Station station(DeviceId device, Label label, MacAddress mac, String lag) {
        List<Nickname> senders = senders(device, lag);
        return senders.isEmpty()
                ? null
                : ImmutableStation.of(
                                label,
                                mac,
                                senders.get(Math.floorMod(mac.toLong(), senders.size())),
                                Optional.empty())
                        .withLag(LabelLags.id(lag))
                        .withMembers(lags.portsOn(device, lag));
    }

    /** The switch's entry for an aggregation. It has none if it reaches no member. */
    Optional<Aggregation> aggregation(DeviceId device, Label label, String lag) {
        List<Nickname> senders = senders(device, lag);
        return senders.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        ImmutableAggregation.builder()
                                .label(label)
                                .lag(LabelLags.id(lag))
                                .rbridges(senders)
                                .egressPorts(lags.egressPorts(device, lag))
                                .hashes(lags.hashes(device, lag))
                                .members(lags.portsOn(device, lag))
                                .build());
    }

    private List<Nickname> senders(DeviceId from, String lag) {
        Member here = members.get(from);
        Predicate<DeviceId> reached =
                device ->
                        here != null
                                && members.containsKey(device)
                                && requireNonNull(members.get(device)).part.equals(here.part);
        return Lists.transform(
                lags.senders(lag, reached), device -> requireNonNull(members.get(device)).nickname);
    }

    /** Whether the switch has the same nickname, and is in the same part, in both memberships. */
    boolean agreesOn(LabelMembership other, DeviceId device) {
        Member mine = members.get(device);
        Member theirs = other.members.get(device);
        if (mine == null || theirs == null) {
            return mine == null && theirs == null;
        }
        return mine.nickname.equals(theirs.nickname) && mine.part.equals(theirs.part);
    }

    /** Whether stations at the endpoint are sure to get the same entries in both memberships. */
    boolean agreesOn(LabelMembership other, Endpoint at) {
        return lags.lagOf(at).isEmpty()
                && other.lags.lagOf(at).isEmpty()
                && Objects.equals(egressPorts.get(at), other.egressPorts.get(at))
                && agreesOn(other, at.port().deviceId());
    }

    boolean hasSameEgressPorts(LabelMembership other) {
        return lags.equals(other.lags) && egressPorts.equals(other.egressPorts);
    }

    /** An RBridge that serves the label. */
    private static final class Member {
        final DeviceId device;
        final Nickname nickname;
        final int index;

        /** Identifies its part of the campus, by the first member in that part. */
        final Nickname part;

        Member(Node node, int index, Nickname part) {
            device = node.device();
            nickname = node.nickname();
            this.index = index;
            this.part = part;
        }
    }
}
