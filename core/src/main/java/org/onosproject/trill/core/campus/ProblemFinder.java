package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Collections2;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.forwarder.AppointmentRanges;
import org.onosproject.trill.core.link.guard.RuleLimitGuard;
import org.onosproject.trill.core.link.guard.StandaloneGuard;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.KnownTrunks;
import org.onosproject.trill.core.link.trunk.TrunkAdmission;
import org.onosproject.trill.core.lsdb.SingleTagConflicts;
import org.onosproject.trill.core.plan.Planner;

/** Finds the problems that need an operator. */
final class ProblemFinder {
    private static final int NAMED_PORTS = 8;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final KnownTrunks knownTrunks;
    private final PortInventory inventory;
    private final Convergence convergence;
    private final ForwardingTests forwardingTests;
    private final SingleTagConflicts conflicts;
    private final StationTable stations;
    private final DropReports drops;
    private final GuardProblems guards;
    private final PeerProblems peers;

    ProblemFinder(
            Context context,
            RBridges rbridges,
            Planner planner,
            KnownTrunks knownTrunks,
            PortInventory inventory,
            Convergence convergence,
            ForwardingTests forwardingTests,
            SingleTagConflicts conflicts,
            StationTable stations,
            DropReports drops,
            GuardProblems guards,
            PeerProblems peers) {
        this.peers = peers;
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.knownTrunks = knownTrunks;
        this.inventory = inventory;
        this.convergence = convergence;
        this.forwardingTests = forwardingTests;
        this.conflicts = conflicts;
        this.stations = stations;
        this.drops = drops;
        this.guards = guards;
    }

    /**
     * All problems, however many there are. The messages call the given labels by their tenants'
     * names.
     */
    List<Problem> find(Map<Label, String> tenants) {
        List<Problem> found = new ArrayList<>();
        List<Link> links = rbridges.upLinks();
        List<List<ConnectPoint>> down = knownTrunks.down();
        if (!down.isEmpty() || !convergence.isForming()) {
            found.addAll(new Partitions(rbridges, planner).problems(links, tenants));
        }
        found.addAll(forwardingTests.problems());
        rbridges.all().forEach(rbridge -> check(rbridge, found));
        down.forEach(ends -> checkDownTrunk(ends, found));
        links.forEach(link -> check(link, found));
        found.addAll(peers.find(links));
        // A status lists only the first problems, so those that a tenant can multiply come last.
        checkConflicts(found);
        found.addAll(guards.find());
        found.addAll(new LagProblems(context, rbridges).find());
        checkStations(found);
        found.addAll(drops.problems());
        found.addAll(guards.foreignFrames());
        return found;
    }

    private void checkDownTrunk(List<ConnectPoint> ends, List<Problem> found) {
        List<Port> up =
                ends.stream()
                        .flatMap(end -> rbridges.port(end).stream())
                        .filter(Port::isUp)
                        .collect(toImmutableList());
        if (up.stream().anyMatch(port -> TrunkAdmission.hasAdapterMismatch(port.link()))) {
            return;
        }
        String cause =
                up.size() < ends.size()
                        ? ends.stream()
                                .filter(end -> !inventory.isUp(end))
                                .map(inventory::whyNotUp)
                                .collect(joining(", and "))
                        : up.stream()
                                .flatMap(port -> port.link().trunkFault().stream())
                                .findFirst()
                                .orElse(
                                        up.stream().anyMatch(Convergence::isBecomingTrunk)
                                                ? "it answers again, and its switches have yet to confirm it"
                                                : "its ports are up, but have found no trunk");
        found.add(
                ProblemCode.TRUNK_DOWN.at(
                        TrillJson.text(ends.get(0)),
                        "the trunk at "
                                + ends.stream().map(TrillJson::text).collect(joining(" and "))
                                + " is down: "
                                + cause));
    }

    private void check(RBridge rbridge, List<Problem> found) {
        if (rbridge.isStalled()) {
            found.add(
                    ProblemCode.CHANNEL_STALLED.at(
                            rbridge,
                            "frames sent through the switch to the controller do not come back, so its timers stand still and it opens no gate"));
        } else if (!rbridge.isConnected()) {
            found.add(
                    ProblemCode.SWITCH_LOST.at(
                            rbridge,
                            "the switch has lost the controller, and "
                                    + (isSilentOnCable(rbridge)
                                            ? "answers no echo although a trunk to it has carrier. Unless its fail_mode is secure, it may be bridging all its ports"
                                            : "may still forward as it was last told")));
        }
        if (!rbridge.formerNames().isEmpty()) {
            found.add(
                    ProblemCode.SWITCH_RENAMED.at(
                            rbridge,
                            "the switch has returned under a new device ID, and the configuration still calls its ports "
                                    + Phrases.some(
                                            Collections2.transform(
                                                    rbridge.formerNames().values(),
                                                    TrillJson::text),
                                            NAMED_PORTS,
                                            ", ")
                                    + ". They stay shut, since default settings would mix their stations"));
        }
        checkRules(rbridge, found);
        if (rbridge.readsOneTag()) {
            found.add(
                    ProblemCode.ONE_VLAN_TAG.at(
                            rbridge,
                            "the switch reads only one VLAN tag, so it drops what its trunks carry"));
        }
    }

    private void checkRules(RBridge rbridge, List<Problem> found) {
        List<String> effects = new ArrayList<>();
        if (rbridge.ports().stream()
                .anyMatch(port -> !RuleLimitGuard.shut(context, port).isEmpty())) {
            effects.add("some tenants' endpoints stay shut");
        }
        if (stations.load().refusing().contains(rbridge.device())) {
            effects.add("frames to further stations and groups are flooded");
        }
        if (!effects.isEmpty()) {
            found.add(
                    ProblemCode.SWITCH_FULL.at(
                            rbridge,
                            "the switch has the "
                                    + context.config().maxRules()
                                    + " rules that maxRules allows, so "
                                    + String.join(", and ", effects)));
        }
    }

    private static boolean isSilentOnCable(RBridge rbridge) {
        return rbridge.ports().stream()
                .map(port -> port.trunk().cablePeer())
                .anyMatch(peer -> peer != null && StandaloneGuard.silentPeer(peer).isPresent());
    }

    private void check(Link link, List<Problem> found) {
        link.ports().forEach(port -> check(port, found));
        if (TrunkAdmission.hasAdapterMismatch(link)) {
            found.add(ProblemCode.ADAPTER_MISMATCH.at(link, link.trunkFault().orElse("")));
        }
        if (link.ports().stream().anyMatch(port -> port.trunk().isLossy())) {
            found.add(
                    ProblemCode.TRUNK_LOSSY.at(
                            link,
                            Phrases.trunk(link)
                                    + " is in use, but keeps losing a large share of its probes"));
        }
        long appointees = AppointmentRanges.appointees(link);
        if (appointees > AppointmentRanges.ADVISED_APPOINTEES) {
            found.add(
                    ProblemCode.MANY_APPOINTEES.at(
                            link,
                            appointees
                                    + " RBridges are appointed on this link; more than "
                                    + AppointmentRanges.ADVISED_APPOINTEES
                                    + " is not recommended"));
        }
        if (link.appointmentsOverflow()) {
            found.add(
                    ProblemCode.APPOINTMENTS_TOO_LONG.at(
                            link,
                            "a foreign RBridge is not appointed, because its VLANs do not fit in one Hello"));
        }
    }

    private void check(Port port, List<Problem> found) {
        if (port.isUp() && port.isSuspended()) {
            found.add(
                    ProblemCode.DUPLICATE_MAC.at(
                            port,
                            LinkViews.whyBlocked(port, context.config()) + ", " + port.mac()));
        }
        // With portDefaults, most ports that wait for a trunk are not meant to find one.
        boolean expected =
                port.trunk().isCable() || context.config().ports().containsKey(port.id());
        if (expected
                && Convergence.isIdle(port)
                && !Convergence.isBecomingTrunk(port)
                && !convergence.isTestingCable(port)
                && knownTrunks.downAt(port.id()).isEmpty()) {
            found.add(
                    ProblemCode.TRUNK_BLOCKED.at(
                            port, LinkViews.whyBlocked(port, context.config())));
        }
    }

    private void checkConflicts(List<Problem> found) {
        for (ConflictView conflict : conflicts.views()) {
            found.add(
                    ProblemCode.SINGLE_TAG_CONFLICT.at(
                            conflict.vlan() + ".*",
                            "these labels are out of service while "
                                    + String.join(" and ", conflict.announcedBy())
                                    + " announces VLAN "
                                    + conflict.vlan()));
        }
    }

    private void checkStations(List<Problem> found) {
        stations.full()
                .forEach(
                        at ->
                                found.add(
                                        ProblemCode.STATION_LIMIT.at(
                                                context.subject(at.port(), at.vlan()),
                                                "the port has as many stations as maxStations allows; frames to any more are flooded")));
        stations.damped()
                .forEach(
                        address ->
                                found.add(
                                        ProblemCode.MAC_FLAPPING.at(
                                                address.mac() + inLabel(address.label()),
                                                "the address keeps moving, so frames to it are flooded")));
    }

    /** The suffix of the subject of a problem that concerns one station. */
    static String inLabel(Label label) {
        return " in " + label;
    }
}
