package org.onosproject.trill.core.fdb;

import com.google.common.collect.Sets;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.packet.GroupMessage;

/** IGMP and MLD snooping (RFC 4541): who should get each multicast address. */
public final class Snooping {
    /** Past this many memberships, a port or a tenant's endpoint gets every group of the label. */
    static final int MAX_GROUPS = 1024;

    private static final int LINK_SCOPE = 2;

    private final Context context;
    private final Function<Label, Set<Endpoint>> configuredRouters;
    private final Predicate<Label> hasForeignMember;
    private final Map<SnoopingDomain, GroupMemberships> domains = new LinkedHashMap<>();
    private final EndpointCounts memberships = new EndpointCounts();
    private final Set<SnoopingDomain> changed = new LinkedHashSet<>();

    public Snooping(
            Context context,
            Function<Label, Set<Endpoint>> configuredRouters,
            Predicate<Label> hasForeignMember) {
        this.hasForeignMember = hasForeignMember;
        this.context = context;
        this.configuredRouters = configuredRouters;
    }

    public Map<SnoopingDomain, GroupMemberships> domains() {
        return Collections.unmodifiableMap(domains);
    }

    /**
     * Takes in a message.
     *
     * @return the endpoints that should get it, or nothing if it is to be flooded
     */
    public Optional<Set<Endpoint>> hear(Label label, Endpoint at, GroupMessage message) {
        SnoopingDomain domain = ImmutableSnoopingDomain.of(label, message.ipv6());
        GroupMemberships groups = groupsOf(domain);
        switch (message.kind()) {
            case QUERY:
                // A query with no source address comes from a proxy, not a router (section 2.1.1).
                if (!message.source().isZero()) {
                    noteIf(groups.router(at, expiry()), domain);
                }
                if (message.group().isEmpty() && !hasForeignMember.test(label)) {
                    groups.generalQuery(context.now(), message.maxResponse().toMillis(), expiry());
                }
                return Optional.empty();
            case ROUTER_ADVERTISEMENT:
                noteIf(groups.router(at, expiry()), domain);
                return Optional.empty();
            case REPORT:
                message.joined().forEach(group -> noteIf(join(groups, group, at), domain));
                message.left().forEach(group -> groups.leave(group, at, context.now()));
                // A host that heard another's report would hold back its own.
                return groups.hasQuerier() && !hasForeignMember.test(label)
                        ? Optional.of(routers(domain))
                        : Optional.empty();
            default:
                return Optional.empty();
        }
    }

    private boolean join(GroupMemberships groups, IpAddress group, Endpoint at) {
        boolean room =
                groups.isMember(group, at)
                        || memberships.inScopeOf(context.config(), at) < MAX_GROUPS;
        return room ? groups.join(group, at, expiry()) : groups.floodUntilQueried(at, expiry());
    }

    /**
     * Floods all groups to an endpoint whose gate has just opened, until it is queried. Any reports
     * that its listeners sent earlier were dropped.
     */
    public void opened(Label label, Endpoint at) {
        existing(label)
                .forEach(
                        (domain, groups) ->
                                noteIf(
                                        groups.hasQuerier()
                                                && groups.floodUntilQueried(at, expiry()),
                                        domain));
    }

    public void handOver(Label label, Endpoint from, Optional<Endpoint> successor) {
        existing(label)
                .forEach((domain, groups) -> noteIf(groups.handOver(from, successor), domain));
    }

    /** The label's configured routers may have changed. */
    public void markChanged(Label label) {
        changed.addAll(existing(label).keySet());
    }

    /**
     * The label's foreign members have changed. While it has one, reports are flooded, and a host
     * that hears another's holds back its own. So our listeners are known only once a query after
     * that time has been answered.
     */
    public void foreignMembersChanged(Label label) {
        if (hasForeignMember.test(label)) {
            existing(label).values().forEach(GroupMemberships::awaitAnswers);
        }
        markChanged(label);
    }

    /** Whether the domain's groups go only to their listeners and its routers. */
    public boolean isPruning(SnoopingDomain domain) {
        GroupMemberships groups = domains.get(domain);
        return groups != null
                && groups.isPruning()
                && context.config().snooping()
                && !hasForeignMember.test(domain.label());
    }

    public void tick() {
        domains.forEach((domain, groups) -> noteIf(groups.expire(context.now()), domain));
        domains.values().removeIf(GroupMemberships::isEmpty);
    }

    /** The domains whose receivers have changed since the last call. */
    public List<SnoopingDomain> takeChanged() {
        List<SnoopingDomain> taken = List.copyOf(changed);
        changed.clear();
        return taken;
    }

    public Set<Endpoint> routers(SnoopingDomain domain) {
        GroupMemberships groups = domains.get(domain);
        return Sets.union(
                groups == null ? Set.of() : groups.routers(),
                configuredRouters.apply(domain.label()));
    }

    /** Who gets each address that is pruned. Any other address is flooded. */
    public Map<MacAddress, Set<Endpoint>> receivers(SnoopingDomain domain) {
        GroupMemberships groups = domains.get(domain);
        Map<MacAddress, Set<Endpoint>> receivers = new LinkedHashMap<>();
        if (groups == null || !isPruning(domain)) {
            return receivers;
        }
        Set<Endpoint> always = Sets.union(routers(domain), groups.awaitingQuery());
        groups.listeners()
                .forEach(
                        (group, members) ->
                                receivers
                                        .computeIfAbsent(
                                                GroupMessage.macOf(group),
                                                mac -> new HashSet<>(always))
                                        .addAll(members));
        groups.listeners().keySet().stream()
                .filter(Snooping::mustFlood)
                .map(GroupMessage::macOf)
                .forEach(receivers::remove);
        return receivers;
    }

    /**
     * Neighbour discovery, DHCPv6, mDNS and routing protocols use link-local groups, often without
     * joining them. Switches prune by MAC address, so a group that shares one with those is flooded
     * too.
     */
    static boolean mustFlood(IpAddress group) {
        int low = (int) GroupMessage.macOf(group).toLong();
        if (group.isIp4()) {
            return (low & 0x7F_FFFF) <= 0xFF;
        }
        boolean wellKnown = (low & 0xFFFE_FF00) == 0;
        boolean solicitedNode = low >>> 24 == 0xFF;
        return (group.toOctets()[1] & 0x0F) <= LINK_SCOPE || wellKnown || solicitedNode;
    }

    public Optional<GroupsRecord> record(SnoopingDomain domain) {
        return Optional.ofNullable(domains.get(domain))
                .map(
                        groups -> {
                            ImmutableGroupsRecord.Builder record =
                                    ImmutableGroupsRecord.builder()
                                            .scope(domain)
                                            .pruning(groups.isPruning())
                                            .routers(groups.routers())
                                            .unheard(groups.awaitingQuery());
                            groups.listeners()
                                    .forEach(
                                            (group, members) ->
                                                    record.putListeners(
                                                            group.toString(),
                                                            List.copyOf(members)));
                            return record.build();
                        });
    }

    public void restore(GroupsRecord record) {
        GroupMemberships groups = groupsOf(record.scope());
        record.routers().forEach(at -> groups.router(at, expiry()));
        record.unheard().forEach(at -> groups.floodUntilQueried(at, expiry()));
        record.listeners()
                .forEach(
                        (group, members) ->
                                members.forEach(
                                        at -> groups.join(IpAddress.valueOf(group), at, expiry())));
        if (record.pruning()) {
            groups.resumePruning(expiry());
        }
        changed.add(record.scope());
    }

    private GroupMemberships groupsOf(SnoopingDomain domain) {
        return domains.computeIfAbsent(domain, key -> new GroupMemberships(memberships));
    }

    private Map<SnoopingDomain, GroupMemberships> existing(Label label) {
        return domains.isEmpty()
                ? Map.of()
                : SnoopingDomain.both(label)
                        .filter(domains::containsKey)
                        .collect(Collectors.toMap(domain -> domain, this::groupsOf));
    }

    private long expiry() {
        return context.now() + context.config().membershipTime().toMillis();
    }

    private void noteIf(boolean condition, SnoopingDomain domain) {
        if (condition) {
            changed.add(domain);
        }
    }
}
