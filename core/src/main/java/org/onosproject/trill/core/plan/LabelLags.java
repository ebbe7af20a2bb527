package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.hash.Hashing;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;

/** The members of link aggregations among one label's attachments, at one moment. */
final class LabelLags {
    static final LabelLags NONE = new LabelLags(List.of());

    private final ImmutableListMultimap<String, Attachment> members;
    private final ImmutableMap<Endpoint, Attachment> byEndpoint;

    private LabelLags(List<Attachment> all) {
        members = Multimaps.index(all, each -> each.lag().orElseThrow());
        byEndpoint = Maps.uniqueIndex(all, Attachment::endpoint);
    }

    static LabelLags of(Collection<Attachment> attachments) {
        List<Attachment> all =
                attachments.stream()
                        .filter(each -> each.share() != null)
                        .sorted(comparing(Attachment::endpoint, Endpoint.ORDER))
                        .collect(toImmutableList());
        return all.isEmpty() ? NONE : new LabelLags(all);
    }

    static long id(String lag) {
        return Hashing.sha256().hashUnencodedChars(lag).asLong();
    }

    boolean isEmpty() {
        return members.isEmpty();
    }

    Optional<String> lagOf(@Nullable Endpoint at) {
        return Optional.ofNullable(byEndpoint.get(at)).flatMap(Attachment::lag);
    }

    /** A listener behind one member is behind them all. */
    Set<Endpoint> withMembers(Set<Endpoint> endpoints) {
        if (isEmpty()) {
            return endpoints;
        }
        Set<Endpoint> all = new HashSet<>(endpoints);
        endpoints.forEach(
                at ->
                        lagOf(at)
                                .ifPresent(
                                        lag ->
                                                members.get(lag)
                                                        .forEach(
                                                                each -> all.add(each.endpoint()))));
        return all;
    }

    /** The open members among these endpoints that send any floods, by switch. */
    ListMultimap<DeviceId, LagPort> lagPorts(Predicate<Endpoint> among) {
        ImmutableListMultimap.Builder<DeviceId, LagPort> found = ImmutableListMultimap.builder();
        byEndpoint.forEach(
                (at, member) -> {
                    LagShare share = share(member);
                    if (among.test(at) && isOpen(member) && (share.local() || share.designated())) {
                        DeviceId device = at.port().deviceId();
                        found.put(
                                device,
                                ImmutableLagPort.builder()
                                        .egressPort(member.egressPort())
                                        .members(portsOn(device, share.lag()))
                                        .local(share.local())
                                        .designated(share.designated())
                                        .peers(share.peers())
                                        .build());
                    }
                });
        return found.build();
    }

    ImmutableSet<PortNumber> portsOn(DeviceId device, String lag) {
        return on(device, lag).map(each -> each.endpoint().port().port()).collect(toImmutableSet());
    }

    /**
     * The switches that send unicast to the bond, among those that can be reached. If none of them
     * takes a share, as in a partition, any with an open member does.
     */
    List<DeviceId> senders(String lag, Predicate<DeviceId> reached) {
        return sending(
                        members.get(lag).stream()
                                .filter(each -> reached.test(each.endpoint().port().deviceId())))
                .stream()
                .map(each -> each.endpoint().port().deviceId())
                .distinct()
                .collect(toImmutableList());
    }

    /** See {@link Aggregation#hashes}. */
    boolean hashes(DeviceId device, String lag) {
        return on(device, lag).count() > 1
                || on(device, lag).anyMatch(each -> share(each).hadSibling());
    }

    List<EgressPort> egressPorts(DeviceId device, String lag) {
        return Lists.transform(sending(on(device, lag)), Attachment::egressPort);
    }

    private static List<Attachment> sending(Stream<Attachment> among) {
        List<Attachment> open = among.filter(LabelLags::isOpen).collect(toImmutableList());
        boolean anyDistributes = open.stream().anyMatch(each -> share(each).distributing());
        return open.stream()
                .filter(each -> anyDistributes ? share(each).distributing() : share(each).local())
                .collect(toImmutableList());
    }

    private Stream<Attachment> on(DeviceId device, String lag) {
        return members.get(lag).stream()
                .filter(each -> each.endpoint().port().deviceId().equals(device));
    }

    private static boolean isOpen(Attachment member) {
        return member.gate() == Attachment.Gate.OPEN;
    }

    private static LagShare share(Attachment member) {
        return requireNonNull(member.share());
    }
}
