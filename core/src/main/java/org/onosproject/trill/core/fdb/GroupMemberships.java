package org.onosproject.trill.core.fdb;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.onlab.packet.IpAddress;
import org.onosproject.trill.api.Endpoint;

/**
 * The multicast listeners and routers of one {@link SnoopingDomain}, each with the time when it
 * expires.
 */
public final class GroupMemberships {
    /** How long a listener may take to answer the query that follows another's leave. */
    private static final long LEAVE_LATENCY = 3000;

    /** Added to a query's response time, to allow for network delay. */
    private static final long SLACK = 500;

    private final Map<IpAddress, Map<Endpoint, Long>> listeners = new TreeMap<>();
    private final Map<Endpoint, Long> routers = new HashMap<>();

    /**
     * Endpoints whose listeners may not all be known. They get every group until they are queried.
     */
    private final Map<Endpoint, Long> awaitingQuery = new HashMap<>();

    private final EndpointCounts memberships;
    private long querierUntil;
    private long answersDue = Long.MAX_VALUE;
    private boolean pruning;

    GroupMemberships(EndpointCounts memberships) {
        this.memberships = memberships;
    }

    /**
     * Whether multicast is pruned. Without a querier nobody renews a membership, and until the
     * first query is answered some listeners are unknown. In both cases all multicast is flooded.
     */
    public boolean isPruning() {
        return pruning;
    }

    boolean hasQuerier() {
        return answersDue != Long.MAX_VALUE;
    }

    boolean isEmpty() {
        return listeners.isEmpty() && routers.isEmpty() && !hasQuerier();
    }

    Set<Endpoint> routers() {
        return Collections.unmodifiableSet(routers.keySet());
    }

    public Set<Endpoint> awaitingQuery() {
        return Collections.unmodifiableSet(awaitingQuery.keySet());
    }

    public Map<IpAddress, Set<Endpoint>> listeners() {
        return Maps.transformValues(listeners, Map::keySet);
    }

    void generalQuery(long now, long maxResponse, long until) {
        long due = now + maxResponse + SLACK;
        querierUntil = until;
        answersDue = Math.min(answersDue, due);
        awaitingQuery.replaceAll((endpoint, expiry) -> Math.min(expiry, due));
    }

    /** Floods all multicast until the next general query has been answered. */
    void awaitAnswers() {
        answersDue = Long.MAX_VALUE;
        pruning = false;
    }

    void resumePruning(long until) {
        querierUntil = until;
        answersDue = 0;
        pruning = true;
    }

    /**
     * Notes a multicast router. This and the next methods return true if the set of receivers
     * changed.
     */
    boolean router(Endpoint at, long until) {
        return routers.put(at, until) == null;
    }

    boolean floodUntilQueried(Endpoint at, long until) {
        return awaitingQuery.put(at, until) == null;
    }

    boolean isMember(IpAddress group, Endpoint at) {
        return listeners.getOrDefault(group, Map.of()).containsKey(at);
    }

    boolean join(IpAddress group, Endpoint at, long until) {
        boolean added =
                listeners.computeIfAbsent(group, key -> new HashMap<>()).put(at, until) == null;
        if (added) {
            memberships.add(at);
        }
        return added;
    }

    /**
     * Shortens a membership. Other stations on the link may still listen, so they get time to
     * answer the querier.
     */
    void leave(IpAddress group, Endpoint at, long now) {
        if (isMember(group, at)) {
            requireNonNull(listeners.get(group)).merge(at, now + LEAVE_LATENCY, Math::min);
        }
    }

    boolean expire(long now) {
        boolean changed = remove((endpoint, until) -> until <= now);
        if (now >= querierUntil) {
            answersDue = Long.MAX_VALUE;
        }
        boolean before = pruning;
        pruning = now >= answersDue;
        return changed || pruning != before;
    }

    /** Moves all that is known of an endpoint to its successor, or drops it if there is none. */
    boolean handOver(Endpoint from, Optional<Endpoint> successor) {
        successor.ifPresent(
                to -> {
                    listeners.forEach(
                            (group, members) ->
                                    Optional.ofNullable(members.get(from))
                                            .ifPresent(until -> join(group, to, until)));
                    Optional.ofNullable(routers.get(from)).ifPresent(until -> router(to, until));
                    Optional.ofNullable(awaitingQuery.get(from))
                            .ifPresent(until -> floodUntilQueried(to, until));
                });
        return remove((endpoint, until) -> endpoint.equals(from));
    }

    private boolean remove(BiPredicate<Endpoint, Long> gone) {
        Predicate<Map.Entry<Endpoint, Long>> test =
                entry -> gone.test(entry.getKey(), entry.getValue());
        boolean changed = routers.entrySet().removeIf(test);
        changed |= awaitingQuery.entrySet().removeIf(test);
        for (Map<Endpoint, Long> members : listeners.values()) {
            members.entrySet().stream()
                    .filter(test)
                    .forEach(entry -> memberships.remove(entry.getKey()));
            changed |= members.entrySet().removeIf(test);
        }
        listeners.values().removeIf(Map::isEmpty);
        return changed;
    }
}
