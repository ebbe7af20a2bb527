package org.onosproject.trill.app.leader;

import static java.util.Comparator.comparing;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.Histogram;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.cluster.ImmutableSwitchUpdate;
import org.onosproject.trill.app.cluster.ImmutableUpdateBatch;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.cluster.UpdateBatch;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.core.campus.Effects;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PlanUpdate;

/**
 * Turns the switches' statuses into events of the campus, and its updates into batches for their
 * masters.
 */
final class SwitchRegistry {
    /** A master that has said nothing for 5 s is taken to have lost the switch. */
    private static final int SILENT_TICKS = 5000 / (int) Campus.TICK;

    /** An update that has not arrived after 3 s is lost, and the whole plan is sent again. */
    private static final int LAGGING_TICKS = 3000 / (int) Campus.TICK;

    private final Campus campus;
    private final long term;
    private final Predicate<SwitchStatus> isFromMaster;
    private final Map<DeviceId, SwitchState> switches =
            new TreeMap<>(comparing(DeviceId::toString));
    private final InstallTimeCounter installTime = new InstallTimeCounter();
    private final Durations confirmTimes = new Durations();
    private final RepairTimer repairs = new RepairTimer();
    private Predicate<DeviceId> inCampus = device -> true;
    private boolean rulesRemoved;
    private boolean reconfigured;

    SwitchRegistry(Campus campus, long term, Predicate<SwitchStatus> isFromMaster) {
        this.campus = campus;
        this.term = term;
        this.isFromMaster = isFromMaster;
    }

    Collection<SwitchState> all() {
        return switches.values();
    }

    long installingMillis(long now) {
        return installTime.millis(now);
    }

    Histogram timeToConfirm() {
        return confirmTimes.view();
    }

    Histogram timeToRepair() {
        return repairs.times.view();
    }

    long idleFor(long now) {
        return installTime.idleFor(now);
    }

    boolean isInstalling() {
        return installTime.isRunning();
    }

    boolean isConnected(DeviceId device) {
        return switches.containsKey(device);
    }

    boolean areRulesRemoved() {
        return rulesRemoved;
    }

    /** The next updates follow from a new configuration, so even their stations may be static. */
    void noteReconfigured() {
        reconfigured = true;
    }

    /**
     * A switch that is not in the campus loses its rules, as all do when the rules are removed.
     * Without rules a switch neither hears nor forwards, so to the campus it has no ports.
     */
    void configure(Predicate<DeviceId> includes, boolean removed, long now) {
        inCampus = includes;
        rulesRemoved = removed;
        for (SwitchState state : switches.values()) {
            if (state.takesUpdates() && state.joined && state.emptied != isEmptied(state)) {
                join(state, now);
            }
        }
    }

    private boolean isEmptied(SwitchState state) {
        return rulesRemoved || !inCampus.test(state.status.device());
    }

    void reported(SwitchStatus status, long now) {
        if (status.term() > term) {
            throw new UnavailableException(
                    "term "
                            + term
                            + " is over: "
                            + status.master()
                            + " follows term "
                            + status.term());
        }
        SwitchState state = switches.get(status.device());
        boolean known = state != null && state.status.session() == status.session();
        if (status.state() == SwitchStatus.State.GONE) {
            if (known) {
                disconnected(status.device(), now);
            }
        } else if (status.state() == SwitchStatus.State.EXCLUDED) {
            excluded(status, now);
        } else if (known || isFromMaster.test(status)) {
            SwitchState present =
                    switches.computeIfAbsent(status.device(), device -> new SwitchState(status));
            present.joined &= known;
            if (status.received() > present.status.received()) {
                // Updates still arrive, although a steady stream of them keeps the master behind.
                present.laggingTicks = 0;
            }
            present.status = status;
            present.silentTicks = 0;
            if (present.takesUpdates()) {
                follow(present, now);
            } else if (awaitsReload(status)) {
                campus.switchAwaitsReload(status.device(), now);
            }
        }
    }

    private static boolean awaitsReload(SwitchStatus status) {
        return status.problems().stream()
                .anyMatch(problem -> problem.code().equals(ProblemCode.PROGRAM_OUTDATED.code()));
    }

    /** A master with an older configuration may still take the switch for one that is not ours. */
    private void excluded(SwitchStatus status, long now) {
        DeviceId device = status.device();
        if (!inCampus.test(device) && isFromMaster.test(status)) {
            disconnected(device, now);
            if (campus.confirmations().switches().contains(device)) {
                campus.switchLeft(device, now);
            }
        }
    }

    private void follow(SwitchState state, long now) {
        SwitchStatus status = state.status;
        boolean ours = status.term() == term;
        if (ours && status.received() == state.sent) {
            state.laggingTicks = 0;
        }
        if (!state.joined
                || state.emptied != isEmptied(state)
                || state.laggingTicks > LAGGING_TICKS) {
            join(state, now);
            return;
        }
        if (!status.portSpeeds().equals(state.portSpeeds)) {
            passSpeeds(state, now);
        }
        ImmutableMap<PortNumber, MacAddress> ports = ports(state);
        Sets.difference(state.ports.keySet(), ports.keySet())
                .forEach(port -> campus.portDown(new ConnectPoint(status.device(), port), now));
        // The campus must know a port's name before the port is up.
        if (!allPorts(state).equals(state.allPorts) || !portNames(state).equals(state.portNames)) {
            state.allPorts = allPorts(state);
            state.portNames = portNames(state);
            campus.portsListed(status.device(), state.allPorts, state.portNames, now);
        }
        Sets.difference(ports.entrySet(), state.ports.entrySet())
                .forEach(
                        port ->
                                campus.portUp(
                                        new ConnectPoint(status.device(), port.getKey()),
                                        port.getValue(),
                                        now));
        state.ports = ports;
        campus.portLiveness(status.device(), status.bfdPorts(), status.notLivePorts(), now);

        campus.setLacksRules(status.device(), state.failedRules() > 0);
        if (ours && status.confirmed() > state.confirmed) {
            state.noteConfirmed(status.confirmed(), now, confirmTimes);
            state.laggingTicks = 0;
            campus.confirmed(status.device(), status.confirmed(), now);
        }
        if (state.outOfSyncReason().isEmpty()) {
            installTime.settled(status.device(), now);
        }
        status.active()
                .forEach(station -> campus.stationActive(station.label(), station.mac(), now));
    }

    private void join(SwitchState state, long now) {
        SwitchStatus status = state.status;
        state.up = true;
        state.joined = true;
        state.emptied = isEmptied(state);
        state.laggingTicks = 0;
        state.ports = ports(state);
        state.allPorts = allPorts(state);
        state.portNames = portNames(state);
        passSpeeds(state, now);
        campus.switchUp(
                status.device(),
                status.speaksTrill(),
                state.ports,
                state.allPorts,
                state.portNames,
                now);
        campus.portLiveness(status.device(), status.bfdPorts(), status.notLivePorts(), now);
        if (status.restarted()) {
            campus.switchRestarted(status.device(), now);
        }
    }

    private void passSpeeds(SwitchState state, long now) {
        state.portSpeeds = state.status.portSpeeds();
        campus.portSpeeds(state.status.device(), state.portSpeeds, now);
    }

    private ImmutableMap<PortNumber, MacAddress> ports(SwitchState state) {
        return state.emptied ? ImmutableMap.of() : state.status.ports();
    }

    private ImmutableMap<PortNumber, MacAddress> allPorts(SwitchState state) {
        return state.emptied ? ImmutableMap.of() : state.status.listedPorts();
    }

    private ImmutableMap<PortNumber, String> portNames(SwitchState state) {
        return state.emptied ? ImmutableMap.of() : state.status.portNames();
    }

    void disconnected(DeviceId device, long now) {
        installTime.settled(device, now);
        SwitchState state = switches.remove(device);
        if (state != null && state.up) {
            campus.switchDown(device, now);
        }
    }

    void tick(long now) {
        List<DeviceId> silent = new ArrayList<>();
        switches.forEach(
                (device, state) -> {
                    if (state.status.term() != term || state.status.received() != state.sent) {
                        state.laggingTicks++;
                    }
                    if (++state.silentTicks > SILENT_TICKS) {
                        silent.add(device);
                    }
                });
        silent.forEach(device -> disconnected(device, now));
    }

    /** What each master is to do. */
    Map<NodeId, UpdateBatch> batches(Effects effects, long now) {
        Map<NodeId, ImmutableUpdateBatch.Builder> batches = new HashMap<>();
        Function<SwitchState, ImmutableUpdateBatch.Builder> to =
                state ->
                        batches.computeIfAbsent(
                                state.status.master(),
                                master -> ImmutableUpdateBatch.builder().term(term));
        boolean onlyLearning =
                !reconfigured
                        && effects.updates().stream().allMatch(SwitchRegistry::isOnlyLearning);
        reconfigured = false;
        for (PlanUpdate update : effects.updates()) {
            SwitchState state = switches.get(update.device());
            if (state != null && state.joined) {
                PlanUpdate sent =
                        state.emptied
                                ? ImmutablePlanUpdate.of(
                                        update.device(),
                                        update.revision(),
                                        true,
                                        List.of(),
                                        List.of())
                                : update;
                to.apply(state)
                        .addUpdates(
                                ImmutableSwitchUpdate.of(state.status.session(), state.sent, sent));
                state.noteSent(sent, onlyLearning, now);
                installTime.sent(update.device(), now);
            }
        }
        timeRepair(onlyLearning, now);
        for (PacketOut frame : effects.frames()) {
            SwitchState state = switches.get(frame.port().deviceId());
            if (state != null) {
                to.apply(state).addFrames(frame);
            }
        }
        return Maps.transformValues(batches, ImmutableUpdateBatch.Builder::build);
    }

    private void timeRepair(boolean onlyLearning, long now) {
        if (!onlyLearning) {
            repairs.replanned(campus.counted().trunkEnds(), now);
        }
        repairs.finishIf(
                () ->
                        !campus.counted().isRollingOut()
                                && switches.values().stream().noneMatch(SwitchState::owesUpdate),
                now);
    }

    private static boolean isOnlyLearning(PlanUpdate update) {
        return !update.complete()
                && Stream.concat(
                                update.put().stream().map(PlanEntry::key),
                                update.removed().stream())
                        .allMatch(PlanKey::isLearned);
    }
}
