package org.onosproject.trill.core.link.drb;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.Candidate;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.InhibitionTimers;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.VlanMappingTable;

/**
 * Suspends ports with duplicate addresses, and elects a link's DRB. It also applies inhibition
 * rules 1 to 3 and 7, from section 3 of the Appointed Forwarders draft.
 */
public final class DrbElection {
    private final Context context;

    public DrbElection(Context context) {
        this.context = context;
    }

    public void run(Link link) {
        List<Port> present =
                link.ports().stream().filter(this::isPresent).collect(toImmutableList());
        Collection<ExternalNeighbor> neighbors = link.externalNeighbors();
        suspendDuplicates(link, present, neighbors);
        link.ports().forEach(port -> updateService(port, present.contains(port)));
        link.setMapped(mappedSets(link, neighbors));

        List<Port> electors =
                present.stream()
                        .filter(
                                port ->
                                        !port.isSuspended()
                                                && port.config().mode() != PortConfig.Mode.P2P)
                        .collect(toImmutableList());
        Optional<Port> own = electors.stream().max(comparing(Port::candidate));
        Optional<ExternalNeighbor> foreign =
                neighbors.stream()
                        .max(comparing(ExternalNeighbor::candidate))
                        .filter(
                                best ->
                                        own.map(
                                                        port ->
                                                                best.candidate()
                                                                                .compareTo(
                                                                                        port
                                                                                                .candidate())
                                                                        > 0)
                                                .orElse(true));
        if (foreign.isPresent()) {
            link.elected(foreign.get().candidate(), null, foreign.get().designatedVlan());
        } else if (own.isPresent()) {
            link.elected(own.get().candidate(), own.get(), own.get().config().designatedVlan());
        } else {
            link.elected(null, null, link.ports().get(0).config().designatedVlan());
        }
        link.drb().ifPresent(winner -> announce(link, electors, winner));
    }

    /** With the draft's timing, others learn that a port is gone only when its Hellos run out. */
    private boolean isPresent(Port port) {
        if (port.isDisabled()) {
            return false;
        }
        return port.isUp()
                ? !port.liveness().isSilent()
                : context.draftTiming() && !port.heardBy().isEmpty();
    }

    /** RFC 7177 section 4.2, event D4. A guarded link tells our ports apart by their signatures. */
    private void suspendDuplicates(
            Link link, List<Port> present, Collection<ExternalNeighbor> neighbors) {
        Map<MacAddress, Candidate> best = new HashMap<>();
        Stream.concat(
                        present.stream().map(Port::candidate),
                        neighbors.stream().map(ExternalNeighbor::candidate))
                .forEach(
                        each ->
                                best.merge(
                                        each.mac(), each, (a, b) -> a.compareTo(b) >= 0 ? a : b));
        for (Port port : present) {
            boolean duplicate =
                    link.isShared()
                            && !(port.facesStations() && link.isGuarded())
                            && !port.candidate().equals(best.get(port.mac()));
            if (duplicate && !port.isSuspended()) {
                context.log(
                        EventView.Kind.DRB,
                        "suspended",
                        port,
                        "suspended: another port on the link has the address " + port.mac());
            }
            port.drbState().setSuspended(duplicate);
        }
    }

    /** Rule 1. A port that starts to serve knows nothing of its link, and believes itself DRB. */
    private void updateService(Port port, boolean present) {
        boolean serving =
                present
                        && port.facesStations()
                        && !port.isSuspended()
                        && (port.isInstalled() || !port.isUp());
        if (serving && !port.drbState().isServing()) {
            port.drbState().elected(port.candidate(), port);
            port.admissionTimers(port.config())
                    .set(
                            ForwarderView.Timer.DRB,
                            context.holdingTime(),
                            "the port is new to its link");
        }
        if (!serving) {
            port.timers().clear(ForwarderView.Timer.DRB);
        }
        port.drbState().setServing(serving);
    }

    private static List<VlanSet> mappedSets(Link link, Collection<ExternalNeighbor> neighbors) {
        List<VlanSet> seen =
                VlanMappingTable.join(
                        link.ports().stream().flatMap(port -> port.vlanMappings().all().stream()));
        // A flag does not say which VLANs are mapped (RFC 6325 section 4.4.5).
        boolean unknown =
                seen.isEmpty() && neighbors.stream().anyMatch(ExternalNeighbor::seesMapping);
        return unknown ? List.of(VlanSet.ALL) : seen;
    }

    private void announce(Link link, List<Port> electors, Candidate winner) {
        Port ownWinner = link.ownDrb().orElse(null);
        boolean news = false;
        for (Port port : electors) {
            Candidate before = port.drbState().drb();
            // A change between two ports of one RBridge is no change of DRB (section 2.1).
            if (before != null
                    && before.system() != winner.system()
                    && !isWithinLag(link, port, ownWinner)) {
                drbChanged(link, port, ownWinner);
                port.helloSchedule().trigger();
                news = true;
            }
            Candidate appointer = port.externalNeighbors().appointer();
            if (appointer != null
                    && (appointer.system() != winner.system()
                            || (context.config().profile().appointmentsEndWithTheDrbsPort()
                                    && !appointer.isSamePort(winner)))) {
                port.externalNeighbors().revoke();
            }
            port.drbState().elected(winner, ownWinner);
            port.drbState().noteShared(link.isShared());
        }
        if (news && electors.stream().anyMatch(Port::facesStations)) {
            context.log(
                    EventView.Kind.DRB,
                    "elected",
                    link,
                    "the DRB is "
                            + (ownWinner != null ? ownWinner : "the foreign port " + winner.mac()));
        }
    }

    /** The members of an aggregation are one port, so a change between them is no change of DRB. */
    private static boolean isWithinLag(Link link, Port port, @Nullable Port ownWinner) {
        Port former = port.drbState().ownDrb();
        boolean neverShared = !link.isShared() && !port.wasSharedLink();
        return neverShared
                || (former != null && ownWinner != null && ownWinner.member().isWith(former));
    }

    private void drbChanged(Link link, Port port, @Nullable Port ownWinner) {
        // One tenant can change the DRB of a guarded link, where the DRB decides nothing.
        if (!port.drbState().isServing() || link.isGuarded()) {
            return;
        }
        if (ownWinner == null || context.draftTiming()) {
            port.gates().appoint(VlanSet.NONE);
            if (ownWinner != null && ownWinner.rbridge() == port.rbridge()) {
                port.timers()
                        .set(
                                ForwarderView.Timer.DRB,
                                context.holdingTime(),
                                "its RBridge has become DRB");
            } else {
                port.timers().clear(ForwarderView.Timer.DRB);
            }
        } else if (!isAccountedFor(port.drbState().ownDrb(), link)) {
            // All our RBridges act as one here, so the new DRB's timer holds for each of them.
            port.timers()
                    .set(
                            ForwarderView.Timer.DRB,
                            context.holdingTime(),
                            "the link has lost its DRB");
        }
    }

    /**
     * Whether we know the state of the former DRB. If we have merely stopped hearing it, we do not.
     */
    private static boolean isAccountedFor(@Nullable Port former, Link link) {
        return former != null && (former.link() == link || !former.isUp());
    }

    /**
     * Applies rule 7 when ports are found to share a link. With confirmed handover, the DRB timer
     * of a joining port is not merged, so that it does not interrupt the link.
     */
    void mergeTimers(Link link) {
        if (link.isGuarded()) {
            return;
        }
        Set<ForwarderView.Timer> kinds = EnumSet.allOf(ForwarderView.Timer.class);
        if (!context.draftTiming()) {
            kinds.remove(ForwarderView.Timer.DRB);
        }
        for (List<Port> siblings : link.byRBridge().values()) {
            InhibitionTimers first = siblings.get(0).timers();
            List<Port> others = siblings.subList(1, siblings.size());
            others.forEach(port -> first.mergeFrom(port.timers(), kinds));
            others.forEach(port -> port.timers().mergeFrom(first, kinds));
        }
    }
}
