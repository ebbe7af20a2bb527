package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.MtuTest;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.lsdb.StandardTopology;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.Graph;

/** Finds the problems that concern foreign RBridges. */
final class PeerProblems {
    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final PortInventory inventory;
    private final LinkState linkState;

    PeerProblems(
            Context context,
            RBridges rbridges,
            Planner planner,
            PortInventory inventory,
            LinkState linkState) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.inventory = inventory;
        this.linkState = linkState;
    }

    List<Problem> find(List<Link> links) {
        List<Problem> found = new ArrayList<>();
        if (context.config().isisKey().isPresent() && !context.authentication().signs()) {
            found.add(
                    ProblemCode.ISIS_KEY_MISSING.at(
                            "campus",
                            "isisKey names key "
                                    + context.config().isisKey().getAsInt()
                                    + ", which is not stored, so our IS-IS PDUs are not authenticated"));
        }
        linkState
                .excess()
                .ifPresent(
                        why ->
                                found.add(
                                        ProblemCode.LSDB_FULL.at(
                                                "campus",
                                                why
                                                        + ", so no TRILL Data is exchanged with them")));
        rbridges.all().forEach(rbridge -> check(rbridge, found));
        if (context.config().hasPeering()) {
            inventory.down().keySet().stream()
                    .filter(port -> context.config().port(port).peering())
                    .sorted(Endpoint.PORT_ORDER)
                    .forEach(
                            port ->
                                    found.add(
                                            ProblemCode.PEER_DOWN.at(
                                                    TrillJson.text(port),
                                                    inventory.whyNotUp(port))));
        }

        for (Link link : links) {
            link.ports().stream().filter(Port::isUp).forEach(port -> check(port, found));
            Collection<ExternalNeighbor> neighbours = link.externalNeighbors();
            neighbours.forEach(neighbour -> checkNickname(link, neighbour, found));
            if (!neighbours.isEmpty()) {
                checkForwarders(link, found);
            }
        }
        return found;
    }

    private static void check(RBridge rbridge, List<Problem> found) {
        rbridge.systemIdInUse()
                .cause()
                .ifPresent(cause -> found.add(ProblemCode.SYSTEM_ID_IN_USE.at(rbridge, cause)));
        if (rbridge.lostNickname() != null) {
            found.add(
                    ProblemCode.NICKNAME_IN_USE.at(
                            rbridge,
                            "a foreign RBridge holds its configured nickname, "
                                    + rbridge.lostNickname()
                                    + ", with a higher priority, so it uses "
                                    + rbridge.nickname()));
        }
    }

    /** LSPs settle a collision, unless the neighbour sends none or does not yield. */
    private void checkNickname(Link link, ExternalNeighbor neighbour, List<Problem> found) {
        rbridges.all().stream()
                .filter(ours -> ours.nickname().equals(neighbour.nickname()))
                .forEach(
                        ours ->
                                found.add(
                                        ProblemCode.NICKNAME_IN_USE.at(
                                                ours,
                                                "the foreign RBridge "
                                                        + neighbour.systemId()
                                                        + " at "
                                                        + link
                                                        + " also has nickname "
                                                        + ours.nickname())));
    }

    private void check(Port port, List<Problem> found) {
        port.authenticationFailure()
                .cause()
                .ifPresent(cause -> found.add(ProblemCode.ISIS_AUTHENTICATION.at(port, cause)));
        port.foreignForwarders()
                .expired()
                .forEach(
                        each ->
                                found.add(
                                        ProblemCode.PEER_UNHEARD.at(
                                                port,
                                                "the foreign RBridge "
                                                        + SystemId.of(each.system())
                                                        + " sends no Hellos, but its switch answers echoes and may still forward VLANs "
                                                        + each.vlans())));
        linkState
                .allocatedLabels()
                .shut(port)
                .forEach(
                        vlan ->
                                found.add(
                                        ProblemCode.LABEL_IN_USE.at(
                                                context.subject(port.id(), vlan),
                                                "the endpoint is shut, because a peer serves "
                                                        + port.config().label(vlan)
                                                        + ", the label that was allocated to its tenant")));
        if (!port.config().peering()) {
            return;
        }
        if (port.externalNeighbors().all().isEmpty()) {
            found.add(
                    ProblemCode.PEER_DOWN.at(
                            port, port.peering().fault().orElse("it hears no foreign RBridge")));
        }
        for (ExternalNeighbor neighbour : port.externalNeighbors().all()) {
            whyUnused(port, neighbour, planner)
                    .ifPresent(
                            why ->
                                    found.add(
                                            ProblemCode.PEER_DOWN.at(
                                                    port,
                                                    "it exchanges no TRILL Data with "
                                                            + neighbour.systemId()
                                                            + ": "
                                                            + why)));
            if (port.peering().testOf(neighbour.mac()).filter(MtuTest::isTooSmall).isPresent()) {
                found.add(
                        ProblemCode.TRUNK_MTU.at(
                                port,
                                "the link to "
                                        + neighbour.systemId()
                                        + " does not carry the "
                                        + MtuTest.fullSize(context)
                                        + " bytes that the stations' longest frames need"));
            }
        }
    }

    /** Why no route can lead over an adjacency, if none can. */
    static Optional<String> whyUnused(Port port, ExternalNeighbor neighbour, Planner planner) {
        if (port.peering().reports(neighbour.mac())) {
            Graph graph = planner.graph();
            int index = graph.indexOf(port.id().deviceId());
            boolean used =
                    index >= 0
                            && graph.arcs(index).stream()
                                    .anyMatch(
                                            arc ->
                                                    arc.port().equals(port.number())
                                                            && graph.node(arc.to()).systemId()
                                                                    == neighbour
                                                                            .systemId()
                                                                            .value());
            return used
                    ? Optional.empty()
                    : Optional.of("the LSPs of the other side do not announce the adjacency");
        }
        if (!port.config().peering()) {
            return Optional.of("the port is not configured for peering");
        }
        if (port.peering().fault().isEmpty() && neighbour.contradicts(planner.graph().profile())) {
            return Optional.of(
                    neighbour.profile() == Profile.DRAFT
                            ? "it has the profile draft, and ours is rfc"
                            : "it follows the RFCs, and our profile is draft. Or it is another campus's port, and has no wire adapter");
        }
        MtuTest test = port.peering().testOf(neighbour.mac()).orElse(null);
        return port.peering()
                .fault()
                .or(
                        () ->
                                Optional.of(
                                        test == null
                                                ? "its Hellos on the Designated VLAN do not list this port"
                                                : test.hasPassed()
                                                        ? "the adjacency is new"
                                                        : "it has answered no MTU-probe of "
                                                                + MtuTest.MINIMUM
                                                                + " bytes"));
    }

    /**
     * A VLAN that a foreign RBridge keeps from us is cut off, unless routes lead to an RBridge on
     * the link that serves its label.
     */
    private void checkForwarders(Link link, List<Problem> found) {
        boolean foreignDrb = link.drb().isPresent() && link.ownDrb().isEmpty();
        Set<Long> systems =
                link.externalNeighbors().stream()
                        .map(each -> each.systemId().value())
                        .collect(toImmutableSet());
        VlanSet settled =
                Stream.concat(
                                link.foreignAppointments().values().stream(),
                                link.ports().stream().map(port -> port.gates().open()))
                        .reduce(VlanSet.NONE, VlanSet::union);
        for (Port port : link.ports()) {
            if (!port.isUp() || !port.facesStations()) {
                continue;
            }
            VlanSet claimed =
                    port.timers().blockReasons().stream()
                            .filter(
                                    block ->
                                            block.timer()
                                                    .equals(Optional.of(ForwarderView.Timer.VLAN)))
                            .map(BlockReason::vlans)
                            .reduce(VlanSet.NONE, VlanSet::union);
            VlanSet kept =
                    port.config()
                            .vlans()
                            .intersect(
                                    foreignDrb
                                            ? VlanSet.ALL
                                            : claimed.intersect(port.gates().appointed()))
                            .minus(settled);
            settled = settled.union(kept);
            VlanSet cut = kept.filter(vlan -> !isReached(port, port.config().label(vlan), systems));
            if (!cut.isEmpty()) {
                found.add(
                        ProblemCode.FOREIGN_FORWARDER.at(
                                port,
                                (foreignDrb
                                                ? "the foreign DRB "
                                                        + link.drb().orElseThrow().mac()
                                                        + " keeps us from forwarding"
                                                : "a foreign RBridge claims")
                                        + " VLANs "
                                        + cut
                                        + ", and no route leads to a foreign RBridge on the link that serves their labels, so they are cut off from the campus"));
            }
        }
    }

    private boolean isReached(Port port, Label label, Set<Long> systems) {
        return systems.stream()
                .map(SystemId::of)
                .anyMatch(
                        system ->
                                Optional.ofNullable(
                                                        linkState
                                                                .foreign()
                                                                .all()
                                                                .get(NodeId.of(system)))
                                                .filter(node -> node.interests().contains(label))
                                                .isPresent()
                                        && planner.reaches(
                                                port.id().deviceId(),
                                                StandardTopology.device(system),
                                                label));
    }
}
