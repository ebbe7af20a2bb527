package org.onosproject.trill.core.oam;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import com.google.common.collect.Sets;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.plan.PacketOut;

/** One frame, and what the switches have reported of it. */
final class Transaction {
    /** A frame that loops is reported until its hop count runs out. So many reports show that. */
    private static final int MAX_REPORTS = 8192;

    final PlannedPath plan;

    private final Function<byte[], PacketOut> frame;
    private final Multiset<Crossing> crossed = LinkedHashMultiset.create();
    private final Multiset<DeviceId> answers = LinkedHashMultiset.create();
    private @Nullable ConnectPoint unpredicted;
    private long sentAt;
    private @Nullable Long millis;

    /** The function makes the frame from its token. */
    Transaction(PlannedPath plan, Function<byte[], PacketOut> frame) {
        this.plan = plan;
        this.frame = frame;
    }

    Transaction repeated() {
        return new Transaction(plan, frame);
    }

    PacketOut send(byte[] token, long now) {
        sentAt = now;
        return frame.apply(token);
    }

    /** About how many reports the frame causes. */
    int cost() {
        return plan.hops().size() + plan.targets().size();
    }

    /**
     * Several of our ports may share a LAN with the one that reports. The sender is one that had
     * the frame.
     */
    void arrived(Port in) {
        if (crossed.size() >= MAX_REPORTS) {
            return;
        }
        Set<DeviceId> reached = reached();
        boolean oneNeighbour = in.trunk().accepts().size() + in.peering().accepts().size() == 1;
        Optional<Crossing> taken =
                Stream.concat(
                                in.trunk().accepts().stream()
                                        .<Crossing>map(
                                                out -> ImmutableCrossing.of(out.id(), in.id())),
                                plan.hops().stream()
                                        .filter(hop -> hop.foreign() && hop.in().equals(in.id())))
                        .min(
                                Comparator.<Crossing, Boolean>comparing(
                                                hop -> !plan.hops().contains(hop))
                                        .thenComparing(hop -> !reached.contains(hop.sender())))
                        // Every port on a LAN hears a frame that is for one of them.
                        .filter(hop -> oneNeighbour || plan.hops().contains(hop));
        taken.ifPresent(crossed::add);
        if (taken.isEmpty() && oneNeighbour && unpredicted == null) {
            unpredicted = in.id();
        }
    }

    /** A port at which a foreign RBridge has returned the frame, against the prediction. */
    Optional<ConnectPoint> unpredicted() {
        return Optional.ofNullable(unpredicted);
    }

    void answered(DeviceId device, long now) {
        answers.add(device);
        if (millis == null && plan.targets().contains(device)) {
            millis = now - sentAt;
        }
    }

    @Nullable Long millis() {
        return millis;
    }

    int copies(Crossing hop) {
        return crossed.count(hop);
    }

    Multiset<DeviceId> answers() {
        return Multisets.unmodifiableMultiset(answers);
    }

    /** The switches that are known to have had the frame. */
    Set<DeviceId> reached() {
        Set<DeviceId> reached = new LinkedHashSet<>(List.of(plan.origin()));
        crossed.elementSet().forEach(hop -> reached.add(hop.receiver()));
        reached.addAll(answers.elementSet());
        return reached;
    }

    /** The targets that should have answered, and have not. */
    Set<DeviceId> missed() {
        Set<DeviceId> silent = Sets.difference(plan.targets(), answers.elementSet());
        return plan.toAll() || silent.size() == plan.targets().size() ? silent : Set.of();
    }

    boolean isAnswered() {
        return missed().isEmpty();
    }

    /**
     * The reports of different switches arrive in any order, so an answer may be ahead of its hops.
     */
    boolean isComplete() {
        return isAnswered() && fromOrigin().containsAll(answers.elementSet());
    }

    /** The trunks that the frame has crossed, the nearest to its origin first. */
    List<Crossing> hops() {
        List<DeviceId> order = ImmutableList.copyOf(fromOrigin());
        return crossed.elementSet().stream()
                .sorted(
                        Comparator.<Crossing>comparingInt(
                                        hop ->
                                                order.contains(hop.sender())
                                                        ? order.indexOf(hop.sender())
                                                        : order.size())
                                .thenComparing(Crossing::out, Endpoint.PORT_ORDER))
                .collect(toImmutableList());
    }

    private Set<DeviceId> fromOrigin() {
        return Search.downstream(plan.origin(), crossed.elementSet());
    }
}
