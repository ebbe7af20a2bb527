package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Collections2;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.forwarder.AppointmentRanges;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.trunk.TrunkAdmission;

/** Finds what the campus is still waiting for, and what needs an operator. */
final class Health {
    /** The most lines of either kind that a status holds. */
    private static final int LIMIT = 100;

    private static final int NAMED_PORTS = 8;

    private final Parts parts;
    private final List<Link> links;
    private final List<String> waiting = new ArrayList<>();
    private final List<Problem> problems = new ArrayList<>();

    /** The tenants' names, by label, are for the messages. */
    Health(Parts parts, Map<Label, String> tenants) {
        this.parts = parts;
        links =
                parts.rbridges
                        .ports()
                        .filter(Port::isUp)
                        .sorted(Port.ORDER)
                        .map(Port::link)
                        .distinct()
                        .collect(toImmutableList());
        List<List<ConnectPoint>> down = parts.knownTrunks.down();
        if (!down.isEmpty() || !isForming()) {
            problems.addAll(new Partitions(parts).problems(links, tenants));
        }

        problems.addAll(parts.forwardingTests.problems());
        parts.rbridges.all().forEach(this::check);
        down.forEach(this::checkDownTrunk);
        links.forEach(this::check);
        checkLabels();
        problems.addAll(parts.nativeSlowPath.drops().problems());
        if (parts.planner.rollingOut()) {
            waiting.add("new routes are being rolled out");
        }
    }

    /** All of them, however many. */
    List<Problem> problems() {
        return problems;
    }

    Status status() {
        return ImmutableStatus.builder()
                .converged(waiting.isEmpty())
                .waitingFor(Iterables.limit(waiting, LIMIT))
                .problems(Iterables.limit(problems, LIMIT))
                .rbridges(parts.rbridges.all().size())
                .trunks((int) links.stream().filter(link -> !link.trunkEnds().isEmpty()).count())
                .labels(parts.planner.labels().size())
                .stations(parts.hosts.stations().all().size())
                .counters(parts.context.counters())
                .build();
    }

    /** Parts are to be expected while a first trunk is on its way. The status waits meanwhile. */
    private boolean isForming() {
        return parts.rbridges.all().stream().anyMatch(Health::isJoining)
                || parts.rbridges
                        .ports()
                        .anyMatch(port -> isBecomingTrunk(port) || isTestingCable(port));
    }

    private static boolean isJoining(RBridge rbridge) {
        boolean stillListening =
                rbridge.ports().stream().anyMatch(Port::isListening)
                        && rbridge.ports().stream().allMatch(port -> port.gates().open().isEmpty());
        return rbridge.isConnected()
                && !rbridge.isStalled()
                && !rbridge.hasTrunks()
                && (!rbridge.isSynchronized() || stillListening);
    }

    private static boolean isBecomingTrunk(Port port) {
        return !port.trunk().accepts().isEmpty() && !port.trunk().isAdmitted();
    }

    private boolean isTestingCable(Port port) {
        return isIdle(port) && port.trunk().isNewCable(parts.context.helloInterval());
    }

    /** Whether it carries nothing, for a reason that has no problem of its own. */
    private static boolean isIdle(Port port) {
        return port.isUp()
                && !port.facesStations()
                && !port.trunk().isAdmitted()
                && !TrunkAdmission.hasAdapterMismatch(port.link());
    }

    private void checkDownTrunk(List<ConnectPoint> ends) {
        List<Port> up =
                ends.stream()
                        .flatMap(end -> parts.rbridges.port(end).stream())
                        .filter(Port::isUp)
                        .collect(toImmutableList());
        if (up.stream().anyMatch(port -> TrunkAdmission.hasAdapterMismatch(port.link()))) {
            return;
        }
        String cause =
                up.size() < ends.size()
                        ? ends.stream()
                                .filter(end -> !parts.inventory.isUp(end))
                                .map(parts.inventory::whyNotUp)
                                .collect(joining(", and "))
                        : up.stream()
                                .flatMap(port -> port.link().trunkFault().stream())
                                .findFirst()
                                .orElse(
                                        up.stream().anyMatch(Health::isBecomingTrunk)
                                                ? "it answers again, and its switches have yet to confirm it"
                                                : "its ports are up, but have found no trunk");
        problem(
                ProblemCode.TRUNK_DOWN,
                TrillJson.text(ends.get(0)),
                "the trunk at "
                        + ends.stream().map(TrillJson::text).collect(joining(" and "))
                        + " is down: "
                        + cause);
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
        if (!rbridge.formerNames().isEmpty()) {
            problem(
                    ProblemCode.SWITCH_RENAMED,
                    rbridge,
                    "the switch has returned under a new device ID, and the configuration still calls its ports "
                            + Phrases.some(
                                    Collections2.transform(
                                            rbridge.formerNames().values(), TrillJson::text),
                                    NAMED_PORTS,
                                    ", ")
                            + ". They stay shut, since default settings would mix their stations");
        }
        if (rbridge.readsOneTag()) {
            problem(
                    ProblemCode.ONE_VLAN_TAG,
                    rbridge,
                    "the switch reads only one VLAN tag, so it drops what its trunks carry");
        }
        if (!rbridge.isSynchronized()) {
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
        if (link.ports().stream().anyMatch(port -> port.trunk().isLossy())) {
            problem(
                    ProblemCode.TRUNK_LOSSY,
                    link,
                    Phrases.trunk(link)
                            + " is in use, but keeps losing a large share of its probes");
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
        for (ExternalNeighbor neighbor : link.externalNeighbors()) {
            parts.rbridges.all().stream()
                    .filter(ours -> ours.nickname().equals(neighbor.nickname()))
                    .forEach(
                            ours ->
                                    problem(
                                            ProblemCode.NICKNAME_IN_USE,
                                            ours,
                                            "the foreign RBridge "
                                                    + neighbor.systemId()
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
        List<BlockReason> blocks = parts.links.forwardingState().blockReasons(port);
        boolean foreign = !port.link().externalNeighbors().isEmpty();
        for (BlockReason block : blocks) {
            // A foreign RBridge may keep a VLAN timer running for ever, and that is a state of
            // rest.
            if (block.state() != ForwarderView.State.CONFLICT
                    && !(foreign && block.timer().equals(Optional.of(ForwarderView.Timer.VLAN)))) {
                waiting.add(port + ", VLANs " + block.vlans() + ": " + block.describe());
            }
        }
        if (blocks.isEmpty() && port.isListening()) {
            waiting.add(port + " is listening for other RBridges");
        }
        if (isBecomingTrunk(port)) {
            waiting.add(port + " is becoming a trunk");
        } else if (isTestingCable(port)) {
            waiting.add(port + " is testing its cable");
        } else if (isIdle(port) && parts.knownTrunks.downAt(port.id()).isEmpty()) {
            problem(ProblemCode.TRUNK_BLOCKED, port, LinkViews.whyBlocked(port));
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
        StationTable stations = parts.hosts.stations();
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
                                        address.mac() + inLabel(address.label()),
                                        "the address keeps moving, so frames to it are flooded"));
    }

    /** How the subject of a station's problem ends. */
    static String inLabel(Label label) {
        return " in " + label;
    }

    private void problem(ProblemCode code, Object subject, String cause) {
        problems.add(code.at(subject, cause));
    }
}
