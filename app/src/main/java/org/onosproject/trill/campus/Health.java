package org.onosproject.trill.campus;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.link.AppointmentRanges;
import org.onosproject.trill.link.Foreigner;
import org.onosproject.trill.link.Hold;
import org.onosproject.trill.link.Link;
import org.onosproject.trill.link.Port;
import org.onosproject.trill.link.RBridge;
import org.onosproject.trill.link.TrunkAdmission;
import org.onosproject.trill.station.StationTable;

/** Finds what the campus is still waiting for, and what needs an operator. */
final class Health {
    /** The most lines of either kind that a status holds. */
    private static final int LIMIT = 100;

    private final Parts parts;
    private final List<String> waiting = new ArrayList<>();
    private final List<Problem> problems = new ArrayList<>();

    Health(Parts parts) {
        this.parts = parts;
    }

    Status status(List<Link> links) {
        problems.addAll(parts.forwardingTests.problems());
        parts.rbridges.all().forEach(this::check);
        links.forEach(this::check);
        checkLabels();
        problems.addAll(parts.nativePath.drops().problems());
        if (parts.planner.rollingOut()) {
            waiting.add("new routes are being rolled out");
        }
        return ImmutableStatus.builder()
                .converged(waiting.isEmpty())
                .waitingFor(Iterables.limit(waiting, LIMIT))
                .problems(Iterables.limit(problems, LIMIT))
                .rbridges(parts.rbridges.all().size())
                .trunks((int) links.stream().filter(link -> !link.trunkEnds().isEmpty()).count())
                .labels(parts.planner.labels().size())
                .stations(parts.residents.stations().all().size())
                .counters(parts.context.counters())
                .build();
    }

    private void check(RBridge rbridge) {
        if (rbridge.isStalled()) {
            problem(
                    ProblemCode.CHANNEL_STALLED,
                    rbridge,
                    "frames sent through the switch to the controller do not come back, so its timers stand still and it opens no gate");
        } else if (!rbridge.isConnected()) {
            problem(
                    ProblemCode.SWITCH_LOST,
                    rbridge,
                    "the switch has lost the controller, and may still forward as it was last told");
        }
        if (rbridge.readsOneTag()) {
            problem(
                    ProblemCode.ONE_VLAN_TAG,
                    rbridge,
                    "the switch reads only one VLAN tag, so it drops what its trunks carry");
        }
        if (!rbridge.isInTouch()) {
            waiting.add(
                    rbridge
                            + (rbridge.isConnected()
                                    ? " has not confirmed its plan"
                                    : " is not connected"));
        }
    }

    private void check(Link link) {
        link.ports().forEach(this::check);
        if (TrunkAdmission.hasAdapterMismatch(link)) {
            problem(ProblemCode.ADAPTER_MISMATCH, link, link.trunkFault().orElse(""));
        }
        long appointees = AppointmentRanges.appointees(link);
        if (appointees > AppointmentRanges.ADVISED_APPOINTEES) {
            problem(
                    ProblemCode.MANY_APPOINTEES,
                    link,
                    appointees
                            + " RBridges are appointed on this link; more than "
                            + AppointmentRanges.ADVISED_APPOINTEES
                            + " is not recommended");
        }
        if (link.appointmentsOverflow()) {
            problem(
                    ProblemCode.APPOINTMENTS_TOO_LONG,
                    link,
                    "a foreign RBridge is not appointed, because its VLANs do not fit in one Hello");
        }
        for (Foreigner foreigner : link.foreigners()) {
            parts.rbridges.all().stream()
                    .filter(ours -> ours.nickname().equals(foreigner.nickname()))
                    .forEach(
                            ours ->
                                    problem(
                                            ProblemCode.NICKNAME_IN_USE,
                                            ours,
                                            "the foreign RBridge "
                                                    + foreigner.systemId()
                                                    + " at "
                                                    + link
                                                    + " also has nickname "
                                                    + ours.nickname()));
        }
    }

    private void check(Port port) {
        if (port.isUp() && port.isSuspended()) {
            problem(
                    ProblemCode.DUPLICATE_MAC,
                    port,
                    LinkViews.whyBlocked(port) + ", " + port.mac());
        }
        List<Hold> holds = parts.links.gatekeeper().holds(port);
        boolean foreign = !port.link().foreigners().isEmpty();
        for (Hold hold : holds) {
            // A foreign RBridge may keep a VLAN timer running for ever, and that is a state of
            // rest.
            if (hold.state() != ForwarderView.State.CONFLICT
                    && !(foreign && hold.timer().equals(Optional.of(ForwarderView.Timer.VLAN)))) {
                waiting.add(port + ", VLANs " + hold.vlans() + ": " + hold.describe());
            }
        }
        if (holds.isEmpty() && port.isListening()) {
            waiting.add(port + " is listening for other RBridges");
        }
        if (!port.trunk().accepts().isEmpty() && !port.trunk().isAdmitted()) {
            waiting.add(port + " is becoming a trunk");
        } else if (port.isUp()
                && !port.facesStations()
                && !port.trunk().isAdmitted()
                && !TrunkAdmission.hasAdapterMismatch(port.link())) {
            if (port.trunk().isNewCable(parts.context.helloInterval())) {
                waiting.add(port + " is testing its cable");
            } else {
                problem(ProblemCode.TRUNK_BLOCKED, port, LinkViews.whyBlocked(port));
            }
        }
    }

    private void checkLabels() {
        for (ConflictView conflict : parts.conflicts.views()) {
            problem(
                    ProblemCode.SINGLE_TAG_CONFLICT,
                    conflict.vlan() + ".*",
                    "these labels are out of service while "
                            + String.join(" and ", conflict.announcedBy())
                            + " announces VLAN "
                            + conflict.vlan());
        }
        StationTable stations = parts.residents.stations();
        stations.fullPorts()
                .forEach(
                        port ->
                                problem(
                                        ProblemCode.STATION_LIMIT,
                                        TrillJson.text(port),
                                        "the port has as many stations as maxStations allows; frames to any more are flooded"));
        stations.damped()
                .forEach(
                        address ->
                                problem(
                                        ProblemCode.MAC_FLAPPING,
                                        address.mac() + " in " + address.label(),
                                        "the address keeps moving, so frames to it are flooded"));
    }

    private void problem(ProblemCode code, Object subject, String cause) {
        problems.add(code.at(subject, cause));
    }
}
