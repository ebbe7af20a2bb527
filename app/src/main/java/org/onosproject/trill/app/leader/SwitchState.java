package org.onosproject.trill.app.leader;

import com.google.common.collect.ImmutableMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.core.plan.Station;

/** One connected switch, as the leader knows it from the statuses that its master sends. */
final class SwitchState {
    /** The most unconfirmed updates that are timed. */
    private static final int MAX_TIMED = 1024;

    SwitchStatus status;

    /** The campus counts the switch as connected. That lasts while a new master reads it. */
    boolean up;

    /** The campus has been told of this session, so its updates go there. */
    boolean joined;

    /** Its updates are empty, whatever its plan is. */
    boolean emptied;

    ImmutableMap<PortNumber, MacAddress> ports = ImmutableMap.of();
    ImmutableMap<PortNumber, MacAddress> allPorts = ImmutableMap.of();
    ImmutableMap<PortNumber, String> portNames = ImmutableMap.of();
    ImmutableMap<PortNumber, Long> portSpeeds = ImmutableMap.of();
    long sent = -1;
    long confirmed = -1;

    /** The last revision that was sent for another reason than to learn stations or groups. */
    private long required = -1;

    /** Counted in ticks, so that a pause of the leader is not taken for the master's silence. */
    int silentTicks;

    int laggingTicks;

    /** How many stations each unconfirmed update gives the switch, by revision. */
    private final NavigableMap<Long, Long> stationsOwed = new TreeMap<>();

    /** When each unconfirmed update was sent, by revision, unless it only learns. */
    private final NavigableMap<Long, Long> sentAt = new TreeMap<>();

    SwitchState(SwitchStatus status) {
        this.status = status;
    }

    void noteSent(PlanUpdate update, boolean onlyLearning, long now) {
        sent = update.revision();
        required = onlyLearning ? required : sent;
        if (update.complete()) {
            stationsOwed.clear();
        }
        if (!onlyLearning && sentAt.size() < MAX_TIMED) {
            sentAt.put(sent, now);
        }
        long stations = update.put().stream().filter(Station.class::isInstance).count();
        if (stations > 0) {
            stationsOwed.put(sent, stations);
        }
    }

    void noteConfirmed(long revision, long now, Durations times) {
        Map<Long, Long> done = sentAt.headMap(revision, true);
        done.values().forEach(at -> times.add(now - at));
        done.clear();
        confirmed = revision;
        stationsOwed.headMap(revision, true).clear();
    }

    /** Whether it has yet to confirm an update that does more than learn. */
    boolean owesUpdate() {
        return joined && confirmed < required;
    }

    /** The stations that it has yet to install. A switch that is being read confirms nothing. */
    long stationsOwed() {
        return status.state() == SwitchStatus.State.READY
                ? stationsOwed.values().stream().mapToLong(Long::longValue).sum()
                : 0;
    }

    boolean takesUpdates() {
        return status.state() == SwitchStatus.State.NEW
                || status.state() == SwitchStatus.State.READY;
    }

    boolean isBeingRead() {
        return status.state() == SwitchStatus.State.NEW
                || status.state() == SwitchStatus.State.READING;
    }

    /** Why the switch is not known to hold its plan. */
    Optional<String> outOfSyncReason() {
        if (status.state() == SwitchStatus.State.UNSUPPORTED) {
            return Optional.empty();
        }
        if (isBeingRead()) {
            return Optional.of(
                    status.device() + " is being read by its master, " + status.master());
        }
        if (failedRules() > 0) {
            return Optional.of(status.device() + " lacks " + failedRules() + " rules of its plan");
        }
        return joined
                        && confirmed == sent
                        && status.installation().map(InstallationView::pending).orElse(0) == 0
                ? Optional.empty()
                : Optional.of(status.device() + " has not confirmed its latest rules");
    }

    /**
     * The same, but stations and groups that it is still learning do not count. One tenant can keep
     * a switch learning for ever, and a change of the configuration must not wait for that.
     */
    Optional<String> unconfirmedReason() {
        boolean onlyLearning =
                joined
                        && required <= confirmed
                        && confirmed < sent
                        && !isBeingRead()
                        && failedRules() == 0;
        return onlyLearning ? Optional.empty() : outOfSyncReason();
    }

    int failedRules() {
        return status.installation().map(InstallationView::failed).orElse(0);
    }

    InstallationView view() {
        return ImmutableInstallationView.copyOf(
                        status.installation().orElse(emptyView(status.device())))
                .withMaster(status.master().toString());
    }

    static InstallationView emptyView(DeviceId device) {
        return ImmutableInstallationView.builder()
                .device(device)
                .rules(0)
                .groups(0)
                .meters(0)
                .pending(0)
                .failed(0)
                .written(0)
                .build();
    }
}
