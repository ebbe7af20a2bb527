package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.view.ImmutableTenantHealth;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;

/**
 * Decides whether each tenant's frames get through, from its gates, the partitions and the
 * problems.
 */
final class TenantCheck {
    static final String CABLED = " is cabled to another switch, and serves no stations";

    /** The most causes that a reason gives. */
    private static final int CAUSES = 4;

    /** These concern every tenant, whatever their subject. */
    private static final Set<String> EVERYWHERE =
            Set.of(ProblemCode.RULES_REMOVED.code(), ProblemCode.FWD_ACTIVE.code());

    /** These name a whole port, and a tenant that they affect has a shut gate to show for it. */
    private static final Set<String> SEEN_IN_GATES =
            Set.of(
                    ProblemCode.FOREIGN_CONTROL.code(),
                    ProblemCode.FOREIGN_FORWARDER.code(),
                    ProblemCode.LABEL_MISMATCH.code(),
                    ProblemCode.PORT_AMBIGUOUS.code(),
                    ProblemCode.RENUMBERING_LIMIT.code());

    /**
     * These say why foreign RBridges are out of reach, and concern the labels that those served.
     */
    private static final Set<String> PEERING_LOST =
            Set.of(ProblemCode.PEER_DOWN.code(), ProblemCode.LSDB_FULL.code());

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final PortInventory inventory;
    private final PortBindings bindings;
    private final ForwardingStateController forwardingState;

    private final UnconfirmedEntries unconfirmed;
    private final Partitions partitions;
    private final LostMembers lostMembers;
    private final List<Problem> problems;

    /** Whether a problem names a switch or a trunk port, which others' frames may cross. */
    private final boolean troubleInTransit;

    TenantCheck(
            Context context,
            RBridges rbridges,
            Planner planner,
            PortInventory inventory,
            PortBindings bindings,
            ForwardingStateController forwardingState,
            UnconfirmedEntries unconfirmed,
            LostMembers lostMembers,
            List<Problem> problems) {
        this.lostMembers = lostMembers;
        this.unconfirmed = unconfirmed;
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.inventory = inventory;
        this.bindings = bindings;
        this.forwardingState = forwardingState;

        this.partitions = new Partitions(rbridges, planner);
        this.problems = problems;
        Set<String> subjects = problems.stream().map(Problem::subject).collect(toImmutableSet());
        troubleInTransit =
                rbridges.ports()
                        .filter(Port::carriesTrill)
                        .anyMatch(
                                port ->
                                        subjects.contains(port.toString())
                                                || subjects.contains(port.rbridge().toString()));
    }

    /** The tenant must have its label. */
    TenantHealth health(Tenant tenant) {
        Label label = requireNonNull(tenant.label());
        Set<String> causes = new LinkedHashSet<>();
        problems.stream()
                .filter(
                        problem ->
                                EVERYWHERE.contains(problem.code())
                                        || (PEERING_LOST.contains(problem.code())
                                                && lostMembers.mayLackMember(label)))
                .forEach(problem -> causes.add(cause(problem)));
        Set<Port> forwarders = new LinkedHashSet<>();
        Set<Endpoint> endpoints = new LinkedHashSet<>();
        int missing = 0;
        for (TenantEndpoint given : tenant.endpoints()) {
            List<ConnectPoint> ports =
                    bindings.switches().find(given.port().deviceId()).isPresent()
                            ? bindings.find(given.port())
                            : List.of();
            if (ports.isEmpty()) {
                causes.add(whyMissing(given.port()));
                missing++;
            }
            ports.forEach(port -> endpoints.add(Endpoint.of(port, given.vlan())));
        }
        for (Endpoint endpoint : endpoints) {
            whyUnserved(endpoint, label, forwarders).ifPresent(causes::add);
        }
        Set<DeviceId> switches =
                forwarders.stream().map(port -> port.id().deviceId()).collect(toImmutableSet());
        Set<DeviceId> served = partitions.partsWithForeign(switches, label);
        if (served.size() > 1) {
            causes.add(partitions.describe(served, label));
        }
        // Fewer forwarders than endpoints is no fault in itself, because a LAN needs only one
        // forwarder.
        boolean incomplete = !causes.isEmpty() && forwarders.size() < endpoints.size() + missing;
        touching(endpoints, label, switches).forEach(problem -> causes.add(cause(problem)));
        if (causes.isEmpty()) {
            return ImmutableTenantHealth.of(TenantHealth.Level.HEALTHY, null);
        }
        // A switch that reads one tag still bridges its own ports.
        long islands =
                forwarders.stream()
                        .map(
                                port ->
                                        port.rbridge().readsOneTag()
                                                ? port.rbridge()
                                                : partitions.partOf(port.id().deviceId(), label))
                        .distinct()
                        .count();
        boolean down =
                islands == forwarders.size()
                        && (islands > 1 || incomplete)
                        && !reachesForeignMember(switches, label);
        return ImmutableTenantHealth.of(
                down ? TenantHealth.Level.DOWN : TenantHealth.Level.DEGRADED,
                Phrases.some(causes, CAUSES, "; "));
    }

    private boolean reachesForeignMember(Set<DeviceId> switches, Label label) {
        return planner.foreignMembers(label).stream()
                .anyMatch(
                        node ->
                                switches.stream()
                                        .anyMatch(
                                                own -> planner.reaches(own, node.device(), label)));
    }

    private String whyMissing(ConnectPoint selector) {
        return PortSelector.isPlural(selector)
                        || bindings.switches()
                                .find(selector.deviceId())
                                .flatMap(rbridges::get)
                                .isPresent()
                ? whyNoPort(selector)
                : selector.deviceId() + " is not an RBridge of this campus";
    }

    static String whyNoPort(ConnectPoint selector) {
        return PortSelector.isPlural(selector)
                ? "no port matches " + TrillJson.text(selector)
                : TrillJson.text(selector) + " does not exist on its switch";
    }

    static String mismatchAt(Port port) {
        return ProblemCode.LABEL_MISMATCH.code()
                + " at "
                + port
                + ": another port has its LAN in another label";
    }

    /** Why the endpoint's link has no open gate to the label. If it has one, adds that port. */
    private Optional<String> whyUnserved(Endpoint endpoint, Label label, Set<Port> forwarders) {
        RBridge rbridge = rbridges.get(endpoint.port().deviceId()).orElse(null);
        if (rbridge == null) {
            return Optional.of(endpoint.port().deviceId() + " is not an RBridge of this campus");
        }
        Port port = rbridges.port(endpoint.port()).filter(Port::isUp).orElse(null);
        if (port == null) {
            return Optional.of(inventory.whyNotUp(endpoint.port()));
        }
        if (bindings.isAmbiguous(port.id())
                && !port.config().label(endpoint.vlan()).equals(label)) {
            return Optional.of(ProblemCode.PORT_AMBIGUOUS.code() + " at " + port);
        }
        if (!port.facesStations()) {
            return Optional.of(port + CABLED);
        }
        int vlan = endpoint.vlan();
        if (port.guard().mismatched().contains(vlan)) {
            return Optional.of(mismatchAt(port));
        }
        PortVlan appointed = GateWaits.forwarder(port, vlan, label).orElse(null);
        if (appointed == null) {
            return whyNoForwarder(port, vlan, label);
        }
        Port forwarder = appointed.port();
        if (forwarder.rbridge().seemsDead()) {
            return Optional.of(forwarder.rbridge() + " has stopped answering");
        }
        if (!appointed.isOpen()) {
            return Optional.of(
                    forwarder
                            + " is shut"
                            + forwardingState.blockReasons(forwarder).stream()
                                    .filter(block -> block.vlans().contains(appointed.vlan()))
                                    .map(block -> ", " + block.describe())
                                    .collect(joining()));
        }
        forwarders.add(forwarder);
        // The port's later gates keep this one among those that are opening.
        PlanKey gate = PlanKey.ingress(forwarder.number(), appointed.vlan());
        return forwarder.rbridge().isConnected()
                        && forwarder.gates().opening().contains(appointed.vlan())
                        && unconfirmed.settledAt(forwarder.rbridge().device(), gate)
                                == UnconfirmedEntries.NOT_YET
                ? Optional.of(
                        forwarder.rbridge() + " has not confirmed that " + forwarder + " is open")
                : Optional.empty();
    }

    /**
     * A foreign forwarder serves the endpoint if it serves the label, and we have a route to it.
     */
    private Optional<String> whyNoForwarder(Port port, int vlan, Label label) {
        String cause = "no port of ours forwards VLAN " + vlan + " on the link at " + port;
        if (GateWaits.isLeftToForeign(port.link(), vlan)) {
            Set<Long> neighbours =
                    port.link().externalNeighbors().stream()
                            .map(neighbour -> neighbour.systemId().value())
                            .collect(toImmutableSet());
            boolean served =
                    planner.foreignMembers(label).stream()
                            .filter(node -> neighbours.contains(node.systemId()))
                            .anyMatch(
                                    node ->
                                            planner.reaches(
                                                    port.id().deviceId(), node.device(), label));
            return served
                    ? Optional.empty()
                    : Optional.of(
                            cause
                                    + ", and no route leads to "
                                    + label
                                    + " at its foreign forwarder");
        }
        return Optional.of(cause);
    }

    private Stream<Problem> touching(Set<Endpoint> endpoints, Label label, Set<DeviceId> switches) {
        Set<String> places = new HashSet<>();
        for (Endpoint endpoint : endpoints) {
            places.add(TrillJson.text(endpoint.port()));
            places.add(context.subject(endpoint.port(), endpoint.vlan()));
            places.add(endpoint.port().deviceId().toString());
        }
        Set<DeviceId> members = new HashSet<>(switches);
        planner.foreignMembers(label).forEach(node -> members.add(node.device()));
        if (troubleInTransit && members.size() > 1) {
            places.addAll(LabelPaths.crossed(rbridges, planner, label, members));
        }
        String station = ProblemFinder.inLabel(label);
        return problems.stream()
                .filter(each -> !SEEN_IN_GATES.contains(each.code()))
                .filter(
                        each ->
                                places.contains(each.subject())
                                        || each.subject().endsWith(station));
    }

    private static String cause(Problem problem) {
        return problem.code() + " at " + problem.subject();
    }
}
