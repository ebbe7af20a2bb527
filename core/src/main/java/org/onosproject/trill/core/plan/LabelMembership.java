package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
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
 * The RBridges that serve one label at one moment. Together with a station's endpoint, this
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

    private final Map<DeviceId, Member> foreign;
    private final Map<Nickname, ImmutableSet<Nickname>> foreignByPart = new TreeMap<>();
    private final LabelLags lags;

    private LabelMembership(
            List<Member> members, ImmutableMap<Endpoint, EgressPort> egressPorts, LabelLags lags) {
        this.lags = lags;
        this.members = Maps.uniqueIndex(members, member -> member.device);
        this.egressPorts = egressPorts;
        foreign = new LinkedHashMap<>();
        for (Member member : members) {
            if (member.foreign) {
                foreign.put(member.device, member);
            }
        }
    }

    static LabelMembership of(
            Routing routing,
            Label label,
            Collection<Set<Integer>> parts,
            Collection<Attachment> attachments) {
        Graph graph = routing.graph();
        List<Member> members = new ArrayList<>();
        for (Set<Integer> part : parts) {
            Nickname first = graph.nickname(part.iterator().next());
            for (int index : part) {
                members.add(
                        new Member(
                                graph.node(index), first, unreached(routing, label, index, part)));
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

    private static Set<DeviceId> unreached(
            Routing routing, Label label, int from, Set<Integer> part) {
        Graph graph = routing.graph();
        return graph.mayLoseFrames() && !graph.node(from).foreign()
                ? part.stream()
                        .filter(to -> !routing.paths().delivers(from, to, label.isFine()))
                        .map(to -> graph.node(to).device())
                        .collect(toImmutableSet())
                : Set.of();
    }

    LabelLags lags() {
        return lags;
    }

    /** Our own switches among the members. */
    Set<DeviceId> devices() {
        return foreign.isEmpty()
                ? members.keySet()
                : Sets.difference(members.keySet(), foreign.keySet());
    }

    /** All the members, foreign ones too. */
    Set<DeviceId> members() {
        return members.keySet();
    }

    /** The foreign members in the part of one of our switches. */
    ImmutableSet<Nickname> foreignMembers(DeviceId device) {
        Member here = members.get(device);
        return here == null || foreign.isEmpty()
                ? ImmutableSet.of()
                : foreignByPart.computeIfAbsent(
                        here.part,
                        part ->
                                foreign.values().stream()
                                        .filter(member -> member.part.equals(part))
                                        .map(member -> member.nickname)
                                        .collect(toImmutableSet()));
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
     * An RBridge's entry for a station, or null if the endpoint's gate is shut or it is
     * unreachable. Frames to the station are then flooded. A foreign RBridge's gates are not known.
     */
    @Nullable Station station(DeviceId device, Label label, MacAddress mac, @Nullable Endpoint at) {
        if (!lags.isEmpty() && lags.lagOf(at).isPresent()) {
            return station(device, label, mac, lags.lagOf(at).get());
        }
        if (at == null) {
            return null;
        }
        Member home = members.get(at.port().deviceId());
        Member here = members.get(device);
        if (home == null || here == null || !here.reaches(home)) {
            return null;
        }
        if (home.foreign) {
            return ImmutableStation.of(label, mac, home.nickname, Optional.empty())
                    .withForeign(true);
        }
        EgressPort egressPort = egressPorts.get(at);
        if (egressPort == null) {
            return null;
        }
        return ImmutableStation.of(
                label,
                mac,
                home.nickname,
                device.equals(home.device) ? Optional.of(egressPort) : Optional.empty());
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
                                .foreignMembers(foreignMembers(device))
                                .build());
    }

    private List<Nickname> senders(DeviceId from, String lag) {
        Member here = members.get(from);
        Predicate<DeviceId> reached =
                device ->
                        here != null
                                && members.containsKey(device)
                                && here.reaches(requireNonNull(members.get(device)));
        return Lists.transform(
                lags.senders(lag, reached), device -> requireNonNull(members.get(device)).nickname);
    }

    /**
     * Whether the switch has the same nickname, and reaches the same members, in both memberships.
     */
    boolean agreesOn(LabelMembership other, DeviceId device) {
        Member mine = members.get(device);
        Member theirs = other.members.get(device);
        if (mine == null || theirs == null) {
            return mine == null && theirs == null;
        }
        return mine.nickname.equals(theirs.nickname)
                && mine.part.equals(theirs.part)
                && mine.unreached.equals(theirs.unreached);
    }

    /** Whether stations at the endpoint are sure to get the same entries in both memberships. */
    boolean agreesOn(LabelMembership other, Endpoint at) {
        return lags.lagOf(at).isEmpty()
                && other.lags.lagOf(at).isEmpty()
                && Objects.equals(egressPorts.get(at), other.egressPorts.get(at))
                && agreesOn(other, at.port().deviceId());
    }

    /** Whether frames leave by the same ports of ours, and by the same foreign RBridges. */
    boolean hasSameEgresses(LabelMembership other) {
        return lags.equals(other.lags)
                && egressPorts.equals(other.egressPorts)
                && foreign.keySet().equals(other.foreign.keySet())
                && foreign.keySet().stream().allMatch(device -> agreesOn(other, device));
    }

    /** An RBridge that serves the label. */
    private static final class Member {
        final DeviceId device;
        final Nickname nickname;
        final boolean foreign;

        /** Identifies its part of the campus, by the first member in that part. */
        final Nickname part;

        /** The members of its part to which its route would lose the label's frames. */
        final Set<DeviceId> unreached;

        Member(Node node, Nickname part, Set<DeviceId> unreached) {
            device = node.device();
            nickname = requireNonNull(node.nickname());
            foreign = node.foreign();
            this.part = part;
            this.unreached = unreached;
        }

        boolean reaches(Member other) {
            return part.equals(other.part) && !unreached.contains(other.device);
        }
    }
}
